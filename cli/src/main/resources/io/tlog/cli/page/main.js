// Which view is on show, the controls, the keys, and the live view's polling.
const POLL_MILLIS = 400;
const CONTROLS = {
  q: "search",
  service: "service",
  level: "level",
  range: "range",
  from: "from",
  to: "to",
  order: "order",
};
let view = "traces";
let filterChanges = 0;
let shownFilters = "";
let isLoading = LIVE;

const VIEWS = {
  traces: drawTraces,
  logs: drawLogs,
  latency: (filters) =>
    latencyFigures.showRows(
      spans.filter(
        (span) => span.state !== "unfinished" && filters.isSevere(span) && filters.admits(span),
      ),
    ),
  metrics: (filters) => metricFigures.showRows(samples.filter(filters.admits)),
};

function drawTotals() {
  let withSpans = 0;
  for (const trace of traces.values()) withSpans += trace.spans ? 1 : 0;
  const totals = [
    counted(withSpans, "trace"),
    counted(spans.length, "span"),
    counted(logs.length, "log"),
  ].join(" · ");
  byId("totals").textContent = isLoading ? `Still loading: ${totals} so far` : totals;
  byId("totals").classList.toggle("warn", isLoading);
}

function redraw(isUpdate = true) {
  const fallback = spans.length
    ? "traces"
    : logs.length
      ? "logs"
      : samples.length
        ? "metrics"
        : "traces";
  view = settings.view || fallback;
  for (const each in VIEWS) {
    byId(each).hidden = each !== view;
    byId(`show-${each}`).setAttribute("aria-current", String(each === view));
  }
  drawTotals();
  listServices();
  const filters = readFilters();
  VIEWS[view](filters, isUpdate);
  tell("doubt", isLoading || !latest ? filters.mistake : filters.doubt());
}

function showSettings() {
  listServices();
  for (const [name, id] of Object.entries(CONTROLS)) {
    // Setting a value that is being typed would move the caret or clear half of a date.
    if (byId(id).value !== settings[name]) byId(id).value = settings[name];
    if (byId(id).selectedIndex < 0) byId(id).selectedIndex = 0;
  }
  byId("group").checked = Boolean(settings.group);
  byId("between").hidden = settings.range !== "between";
  const filters = addressOf({ view: "", trace: "" });
  if (filters !== shownFilters) {
    shownFilters = filters;
    filterChanges++;
    [traceList, logList, messageList, latencyFigures, metricFigures].forEach((list) =>
      list.reset(),
    );
  }
  redraw(false);
}

// What is typed in one go is one step for Back.
let typingAt = null;

function onControl(name, control) {
  const isTyped = control.tagName === "INPUT";
  // The open trace may not be among the new results. The level only thins out its logs.
  const trace = name === "level" || name === "order" ? settings.trace : "";
  go({ [name]: control.value, trace }, isTyped && typingAt === name + filterChanges);
  typingAt = isTyped ? name + filterChanges : null;
}

function onKey(event) {
  if (event.key === "/" && !event.target.closest("input")) {
    byId("search").focus();
    event.preventDefault();
  } else if (!event.altKey && !event.metaKey && event.target.closest(".list")) {
    onListKey(event);
  }
}

function tell(id, text) {
  if (byId(id).textContent !== text) Object.assign(byId(id), { textContent: text, hidden: !text });
}

// A trace that is still running grows above its open rows.
function keepingOpenRowInPlace(draw) {
  const topOf = (node) => node.getBoundingClientRect().top;
  const open = [...byId(view).querySelectorAll(".details")].find(
    (node) => topOf(node) > 0 && topOf(node) < innerHeight,
  );
  const before = open && topOf(open);
  draw();
  if (open?.isConnected) scrollBy(0, topOf(open) - before);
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
        tell(
          "notice",
          answer.dropped
            ? `The window is full: the oldest ${answer.dropped} spans, logs and values have been dropped.`
            : "",
        );
        next = answer.from + answer.chunks.length;
        more = answer.more;
        stale ||= answer.chunks.length > 0 || isLoading !== (more || answer.reading);
        isLoading = more || answer.reading;
        answeredAt = Date.now() * 1e3;
        updateAges();
      }
    } catch (error) {
      tell("notice", `tlog ui does not answer, so this is what it sent last (${error.message}).`);
    }
    const began = performance.now();
    if ((stale || logsAreBehind()) && began >= nextDrawing) {
      keepingOpenRowInPlace(redraw);
      stale = false;
      nextDrawing = performance.now() + (more ? 10 : 3) * (performance.now() - began);
    } else if (stale && isLoading) {
      drawTotals();
    }
    await new Promise((resolve) => setTimeout(resolve, more ? 0 : POLL_MILLIS));
  }
}

addRows(JSON.parse(byId("rows").textContent), 0);
byId("rows").remove();
logs.sort(byStart);
byId("pause").hidden = !LIVE;
byId("pause").addEventListener(
  "click",
  ({ target }) => (target.ariaPressed = String(target.ariaPressed !== "true")),
);
for (const name in VIEWS) byId(`show-${name}`).addEventListener("click", () => go({ view: name }));
for (const [name, id] of Object.entries(CONTROLS)) {
  const type = byId(id).tagName === "INPUT" ? "input" : "change";
  byId(id).addEventListener(type, () => onControl(name, byId(id)));
}
byId("group").addEventListener("change", ({ target }) =>
  go({ group: target.checked ? "message" : "", like: "" }),
);
byId("like").addEventListener("click", () => {
  go({ like: "" });
  byId("group").focus();
});
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  filterChanges++;
  redraw();
});
addEventListener("popstate", () => {
  settings = readAddress();
  showSettings();
});
document.addEventListener("keydown", onKey);
document.addEventListener("focusin", moveTabStop);
listenToHistogram();
showSettings();
if (LIVE) poll();
