// One trace as a waterfall, with its logs.
const FIRST_SCREEN = 15;
const folded = new Set();

// The rows that the user has asked to see, though they are far from any failure.
const revealed = new Set();

// The trace on show: its time range, and each row's depth and number of descendants.
let drawing = null;

const servicesOf = (trace) => [
  ...new Map(trace.rows.map((row) => [row.source.service, row.source])).values(),
];

const lengthOf = (trace) =>
  trace.open?.size ? age(trace.start) : duration(trace.end - trace.start);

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
  waterfall.drawn.get(row).node.firstChild.focus();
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
          element("b", "", shortened(row.name)),
          " ",
          quiet(row.source.service, isFolded ? ` +${below}` : ""),
        ),
      )
    : element(
        "span",
        `line ${levelOf(row)}`,
        "·",
        heldMark(row),
        element("span", "cut", shortened(row.name, 400)),
      );
  name.style.paddingLeft = `${indent + 14}px`;
  const whole = expandable(
    row,
    replaced,
    name,
    quiet(
      row.state === "unfinished" ? age(row.start) : row.id ? duration(row.length) : levelOf(row),
    ),
    drawBar(row),
  );
  if (below) {
    const fold = button("fold", () => toggleFold(row), isFolded ? "▸" : "▾");
    Object.assign(fold, {
      tabIndex: -1,
      ariaLabel: isFolded ? "Expand" : "Collapse",
      ariaExpanded: String(!isFolded),
    });
    fold.style.left = `${indent + 2}px`;
    whole.append(fold);
  }
  return whole;
}

// Leaves out runs of uneventful rows where they would push a failure off the first screen.
function withGaps(places) {
  const isTrouble = ({ row, failsBelow }) => failsBelow || row.state === "failed";
  const last = places.findLastIndex(isTrouble);
  if (last < FIRST_SCREEN) return places.map((place) => place.row);
  const isOpen = (row) => waterfall.drawn.get(row)?.node.querySelector(".details");
  const isKept = (place, i) =>
    i < 3 ||
    i > last ||
    revealed.has(place.row) ||
    isOpen(place.row) ||
    places.slice(i, i + 2).some(isTrouble);
  const items = [];
  places.forEach((place, i) => {
    if (isKept(place, i)) items.push(place.row);
    else if (Array.isArray(items.at(-1))) items.at(-1).push(place.row);
    else items.push([place.row]);
  });
  return items.flatMap((item) => (Array.isArray(item) && item.length > 2 ? [item] : item));
}

function drawGap(rows) {
  const next = rows.slice(0, PAGE);
  const reveal = () => {
    next.forEach((row) => revealed.add(row));
    waterfall.shown += next.length;
    redraw();
    waterfall.drawn.get(next[0]).node.firstChild.focus();
  };
  const count = rows.length > PAGE ? `${PAGE} of ${rows.length}` : rows.length;
  return element("div", "", button("gap", reveal, `Show ${count} rows with no failed span`));
}

const traceLogs = new PagedList("trace-logs", drawLog);
const waterfall = new PagedList(
  "waterfall",
  (item, replaced) => (Array.isArray(item) ? drawGap(item) : drawWaterfallRow(item, replaced)),
  {
    versionOf: (item) =>
      `${drawing.trace.version} ${folded.has(item)} ${drawing.places.get(item)?.below} ${drawing.length}`,
  },
);

function drawAxis(length) {
  const step = timeStepOf(length, innerWidth < 600 ? 3 : 6);
  const ticks = Array.from({ length: Math.ceil((0.9 * length) / step) }, (_, i) => {
    const label = element("span", "", duration(i * step));
    label.style.left = `${(100 * i * step) / length}%`;
    return label;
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
    ...services.map((source) => quiet(swatch(source.colour), shortened(source.service, 60))),
    trace.cut ? element("span", "warn", "Its oldest events have been dropped.") : "",
    button("", foldAll, folded.size ? "Expand all" : "Collapse all"),
  );
}

function drawTrace(trace, filters) {
  if (drawing?.trace !== trace) {
    folded.clear();
    revealed.clear();
    waterfall.reset();
    traceLogs.reset();
  }
  const state = `${trace.version} ${folded.size} ${revealed.size} ${filterChanges}`;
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
    shortened(trace.root?.name ?? "Logs with no span"),
    " ",
    mark(trace.state),
    " ",
    quiet(trace.spans ? lengthOf(trace) : duration(length), ` · ${time(start)} · `),
    traceLink(trace, trace.id),
  );
  drawTools(trace);
  drawAxis(length);
  // A lone span that is still open has no length to mark.
  byId("axis").hidden = length === 1;
  waterfall.show(withGaps([...drawing.places.values()].filter((place) => !place.hidden)));
  const inOrder = rows.filter((row) => !row.id);
  byId("trace-logs-title").textContent = `${counted(inOrder.length, "log")}, in time order`;
  byId("trace-logs").hidden = !inOrder.length;
  traceLogs.show(inOrder);
}
