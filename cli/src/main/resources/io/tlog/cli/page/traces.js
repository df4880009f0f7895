// The list of traces, and which of them is open.
const timeTaken = (trace) => (trace.open?.size ? ageOf(trace.start) : trace.end - trace.start);
const slowest = (a, b) => timeTaken(b) - timeTaken(a);
const RANKS = { failed: 0, unfinished: 1, "": 2 };
const TRACE_ORDERS = {
  failed: (a, b) => RANKS[a.state] - RANKS[b.state] || slowest(a, b),
  slow: slowest,
  new: (a, b) => b.start - a.start,
  time: (a, b) => a.start - b.start,
};

function drawTraceRow(trace) {
  const row = button(
    "row",
    () => openTrace(trace),
    element("span", "line", mark(trace.state), element("b", "cut", shortened(trace.root.name))),
    element("span", "", lengthOf(trace)),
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

const traceList = new PagedList("trace-list", drawTraceRow, {
  versionOf: (trace) => trace.version,
});

// The start of an id is enough, as it is for --trace.
function tracesNamed(id) {
  const prefix = id.toLowerCase().replaceAll("-", "");
  if (traces.has(prefix)) return [traces.get(prefix)];
  return [...traces.values()].filter((trace) => hasPrefix(trace.id, prefix));
}

function whyNoTrace(id, count) {
  if (count) return `${count} traces start with ${id}. Give more of the id.`;
  return isLoading ? `Looking for trace ${id}…` : `There is no trace ${id} here.`;
}

// With no trace in the address it shows the first. The live view's first keeps changing, so there
// the address is given the one on show.
function drawTraces(filters) {
  const found = [];
  for (const trace of traces.values())
    if (trace.spans && filters.admitsTrace(trace)) found.push(trace);
  traceList.fill(found.length, (count) => best(found, count, TRACE_ORDERS[byId("order").value]));
  const named = settings.trace
    ? tracesNamed(settings.trace)
    : [...traceList.drawn.keys()].slice(0, 1);
  const trace = named.length === 1 ? named[0] : null;
  if (LIVE && trace && !settings.trace && !isLoading) remember({ trace: trace.id }, true);
  traceList.drawn.forEach(({ node }, each) =>
    node.firstChild.setAttribute("aria-current", String(each === trace)),
  );
  byId("trace").hidden = !trace;
  if (trace) return drawTrace(trace, filters);
  drawing = null;
  byId("trace-title").replaceChildren(
    settings.trace ? quiet(whyNoTrace(shortened(settings.trace, 40), named.length)) : "",
  );
}
