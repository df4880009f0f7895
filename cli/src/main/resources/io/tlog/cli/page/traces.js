// The list of traces, and one trace as a waterfall with its logs.
const slowest = (a, b) => b.end - b.start - (a.end - a.start);
const RANKS = { failed: 0, unfinished: 1, "": 2 };
const TRACE_ORDERS = {
  failed: (a, b) => RANKS[a.state] - RANKS[b.state] || slowest(a, b),
  slow: slowest,
  new: (a, b) => b.start - a.start,
  time: (a, b) => a.start - b.start,
};
const byStart = (a, b) => a.start - b.start;
const folded = new Set();

// The trace on show: its time range, and each row's depth and number of descendants.
let drawing = null;

const servicesOf = (trace) => [
  ...new Map(trace.rows.map((row) => [row.source.service, row.source])).values(),
];

function drawTraceRow(trace) {
  const row = button(
    "row",
    () => go(traceAddress(trace)),
    element("span", "line", mark(trace.state), element("b", "cut", trace.root.name)),
    element("span", "", duration(trace.end - trace.start)),
    quiet(
      ...servicesOf(trace)
        .slice(0, COLOURS)
        .map((source) => swatch(source.colour)),
      `${trace.id.slice(0, 8)} · ${time(trace.start).slice(5, 19)}`,
    ),
    quiet(counted(trace.spans, "span")),
  );
  return element("div", "", row);
}

// Depth first. The second pass picks up spans whose parents form a circle.
function treeOf(rows) {
  const ids = new Set(rows.map((row) => row.id));
  const children = new Map();
  rows.forEach((row) => append(children, row.parent, row));
  const places = new Map();
  for (const top of rows.filter((row) => !ids.has(row.parent)).concat(rows)) {
    for (const waiting = [[top, null]]; waiting.length;) {
      const [row, above] = waiting.pop();
      if (places.has(row)) continue;
      const place = {
        row,
        above,
        depth: above ? above.depth + 1 : 0,
        below: 0,
        failsBelow: false,
        hidden: Boolean(above && (above.hidden || folded.has(above.row))),
      };
      places.set(row, place);
      [...(children.get(row.id) ?? [])].reverse().forEach((child) => waiting.push([child, place]));
    }
  }
  for (const { row, above, below, failsBelow } of [...places.values()].reverse()) {
    if (!above) continue;
    above.below += 1 + below;
    above.failsBelow ||= failsBelow || row.state === "failed";
  }
  return places;
}

function drawBar(row) {
  const { start, length } = drawing;
  const bar = row.id
    ? coloured(
        element("span", `bar ${{ failed: "broken", unfinished: "open" }[row.state] ?? ""}`),
        row.source.colour,
      )
    : element("span", `bar ${levelOf(row)}`);
  const shown = row.state === "unfinished" ? start + length - row.start : (row.length ?? 0);
  bar.style.marginLeft = `${Math.max(0, Math.min(99.4, (100 * (row.start - start)) / length))}%`;
  bar.style.width = `${(100 * shown) / length}%`;
  return element("span", "track", bar);
}

function toggleFold(row) {
  if (!folded.delete(row)) folded.add(row);
  redraw();
  waterfall.drawn.get(row).node.querySelector(".fold").focus();
}

function drawWaterfallRow(row, replaced) {
  const { depth, below, failsBelow } = drawing.places.get(row);
  const isFolded = folded.has(row);
  const indent = Math.min(depth, 12) * 14;
  const name = row.id
    ? element(
        "span",
        "line",
        swatch(row.source.colour),
        mark(row.state || (isFolded && failsBelow ? "failed" : "")),
        element(
          "span",
          "cut",
          element("b", "", row.name),
          " ",
          quiet(row.source.service, isFolded ? ` +${below}` : ""),
        ),
      )
    : element(
        "span",
        `line ${levelOf(row)}`,
        "·",
        heldMark(row),
        element("span", "cut", row.name.slice(0, 400)),
      );
  name.style.paddingLeft = `${indent + 14}px`;
  const whole = expandable(
    row,
    replaced,
    name,
    quiet(row.id ? duration(row.length) : levelOf(row)),
    drawBar(row),
  );
  if (below) {
    const fold = button("fold", () => toggleFold(row), isFolded ? "▸" : "▾");
    Object.assign(fold, {
      ariaLabel: isFolded ? "Expand" : "Collapse",
      ariaExpanded: String(!isFolded),
    });
    fold.style.left = `${indent + 2}px`;
    whole.append(fold);
  }
  return whole;
}

const traceList = new PagedList("trace-list", drawTraceRow, {
  versionOf: (trace) => trace.version,
});
const traceLogs = new PagedList("trace-logs", drawLog);
const waterfall = new PagedList("waterfall", drawWaterfallRow, {
  versionOf: (row) =>
    `${row.trace.version} ${folded.has(row)} ${drawing.places.get(row).below} ${drawing.length}`,
});

function drawAxis(length) {
  const step = stepOf(length, 6);
  const ticks = Array.from({ length: Math.ceil((0.9 * length) / step) }, (_, i) => {
    const tick = element("span", "", duration(i * step));
    tick.style.left = `${(100 * i * step) / length}%`;
    return tick;
  });
  byId("axis").replaceChildren(element("div", "", ...ticks));
  byId("waterfall").style.setProperty("--tick", `${(100 * step) / length}%`);
}

function drawTools(trace) {
  const foldAll = () => {
    if (folded.size) folded.clear();
    else drawing.places.forEach((place) => place.below && folded.add(place.row));
    redraw();
    byId("trace-tools").querySelector("button").focus();
  };
  const services = servicesOf(trace).filter((source) => source.service);
  byId("trace-tools").replaceChildren(
    ...services.map((source) => quiet(swatch(source.colour), source.service)),
    trace.cut ? element("span", "warn", "Its oldest events have been dropped.") : "",
    button("", foldAll, folded.size ? "Expand all" : "Collapse all"),
  );
}

function drawTrace(trace, filters) {
  if (drawing?.trace !== trace) {
    folded.clear();
    waterfall.reset();
    traceLogs.reset();
  }
  const state = `${trace.version} ${folded.size} ${byId("level").value}`;
  if (drawing?.trace === trace && drawing.state === state) return;
  const rows = trace.rows.filter((row) => row.id || filters.isSevere(row)).sort(byStart);
  const timed = rows.filter((row) => row.start);
  const start = timed[0]?.start ?? 0;
  const length = timed.reduce(
    (most, row) => Math.max(most, row.start + (row.length ?? 0) - start),
    1,
  );
  drawing = { trace, state, start, length, places: treeOf(rows) };
  byId("trace-title").replaceChildren(
    trace.root?.name ?? "Logs with no span",
    " ",
    mark(trace.state),
    " ",
    quiet(`${duration(trace.spans ? trace.end - trace.start : length)} · ${time(start)} · `),
    traceLink(trace, trace.id),
  );
  drawTools(trace);
  drawAxis(length);
  waterfall.show(
    [...drawing.places.values()].filter((place) => !place.hidden).map((place) => place.row),
  );
  const inOrder = rows.filter((row) => !row.id);
  byId("trace-logs-title").textContent = `${counted(inOrder.length, "log")}, in time order`;
  byId("trace-logs").hidden = !inOrder.length;
  traceLogs.show(inOrder);
}

// With no trace in the address it shows the first, and the live view then stays on that one.
function drawTraces(filters, wantedId, isUpdate) {
  const found = [];
  for (const trace of traces.values())
    if (trace.spans && filters.admitsTrace(trace)) found.push(trace);
  traceList.fill(found.length, (count) => best(found, count, TRACE_ORDERS[byId("order").value]));
  const [first] = traceList.drawn.keys();
  const trace = wantedId
    ? traces.get(wantedId)
    : (isUpdate && traces.get(drawing?.trace.id)) || first;
  traceList.drawn.forEach(({ node }, each) =>
    node.firstChild.setAttribute("aria-current", String(each === trace)),
  );
  byId("trace").hidden = !trace;
  if (trace) return drawTrace(trace, filters);
  drawing = null;
  byId("trace-title").replaceChildren(wantedId ? quiet(`There is no trace ${wantedId} here.`) : "");
}
