// Which view is on show, the keys, and the live view's polling. The address holds the view or the trace.
const POLL_MILLIS = 400;
const logList = new PagedList("log-list", drawLog);
let view = "traces";
let settingsChanges = 0;

function drawLogs(filters) {
  const found = logs.filter((log) => filters.isSevere(log) && filters.admits(log));
  byId("log-count").textContent =
    `${found.length} of ${logs.length}, ${LIVE ? "newest" : "earliest"} first`;
  logList.fill(found.length, (count) =>
    LIVE ? best(found, count, (a, b) => b.start - a.start) : found.slice(0, count),
  );
}

const VIEWS = {
  traces: drawTraces,
  logs: drawLogs,
  latency: (filters) =>
    drawFigures(
      latencyFigures,
      spans,
      (span) => span.state !== "unfinished" && filters.isSevere(span) && filters.admits(span),
    ),
  metrics: (filters) => drawFigures(metricFigures, samples, filters.admits),
};

function redraw(isUpdate = true) {
  const [name, traceId] = location.hash.slice(1).split("=");
  const fallback = spans.length
    ? "traces"
    : logs.length
      ? "logs"
      : samples.length
        ? "metrics"
        : "traces";
  view = name === "trace" ? "traces" : Object.hasOwn(VIEWS, name) ? name : fallback;
  for (const each in VIEWS) {
    byId(each).hidden = each !== view;
    byId(`show-${each}`).setAttribute("aria-current", String(each === view));
  }
  let withSpans = 0;
  for (const trace of traces.values()) withSpans += trace.spans ? 1 : 0;
  byId("totals").textContent = [
    counted(withSpans, "trace"),
    counted(spans.length, "span"),
    counted(logs.length, "log"),
  ].join(" · ");
  byId("between").hidden = byId("range").value !== "between";
  listServices();
  VIEWS[view](readFilters(), name === "trace" ? traceId?.toLowerCase() : "", isUpdate);
}

function onSetting() {
  settingsChanges++;
  [traceList, logList, latencyFigures, metricFigures].forEach((list) => list.reset());
  redraw(false);
}

function onKey(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const list = event.target.closest(".list");
  if (event.key === "/" && !event.target.closest("input")) {
    byId("search").focus();
  } else if (step && list) {
    const buttons = [...list.querySelectorAll("button:not(.fold)")];
    buttons[buttons.indexOf(event.target) + step]?.focus();
  } else {
    return;
  }
  event.preventDefault();
}

function notify(text) {
  Object.assign(byId("notice"), { textContent: text, hidden: !text });
}

// Drawing gets at most a quarter of the time, so the page stays usable however much it holds.
async function poll() {
  let [run, next, nextDrawing, stale] = [null, 0, 0, false];
  for (;;) {
    let more = false;
    try {
      if (byId("pause").ariaPressed !== "true") {
        const answer = await (await fetch(`rows?from=${next}`)).json();
        if ((run ??= answer.run) !== answer.run) return location.reload();
        answer.chunks.forEach((rows, i) => addRows(rows, answer.from + i));
        dropChunksBefore(answer.oldest);
        notify(
          answer.dropped
            ? `The window is full: the oldest ${answer.dropped} spans, logs and values have been dropped.`
            : "",
        );
        next = answer.from + answer.chunks.length;
        more = answer.more;
        stale ||= answer.chunks.length > 0;
      }
    } catch (error) {
      notify(`tlog ui does not answer, so this is what it sent last (${error.message}).`);
    }
    const began = performance.now();
    if (stale && began >= nextDrawing) {
      redraw();
      stale = false;
      nextDrawing = performance.now() + (more ? 10 : 3) * (performance.now() - began);
    }
    await new Promise((resolve) => setTimeout(resolve, more ? 0 : POLL_MILLIS));
  }
}

function go(address) {
  history.pushState(null, "", address);
  redraw(false);
}

addRows(JSON.parse(byId("rows").textContent), 0);
byId("rows").remove();
logs.sort(byStart);
byId("order").value = LIVE ? "new" : "failed";
byId("pause").hidden = !LIVE;
byId("pause").addEventListener(
  "click",
  ({ target }) => (target.ariaPressed = String(target.ariaPressed !== "true")),
);
for (const name in VIEWS) byId(`show-${name}`).addEventListener("click", () => go(`#${name}`));
for (const id of ["search", "from", "to"]) byId(id).addEventListener("input", onSetting);
for (const id of ["order", "service", "level", "range"])
  byId(id).addEventListener("change", onSetting);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", onSetting);
addEventListener("popstate", () => redraw(false));
document.addEventListener("keydown", onKey);
redraw(false);
if (LIVE) poll();
