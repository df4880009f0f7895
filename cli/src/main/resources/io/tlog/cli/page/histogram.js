// The logs over time. Each bar is a button that sets the time filter to its period.
const BAR_LEVELS = ["error", "warn", "info"];

// The periods on show, and the one at which a selection of several began.
let periods = { first: 0, step: 0 };
let anchor = null;

const bars = () => [...byId("bars").children];
const barAt = (x) => bars().findLast((bar) => bar.getBoundingClientRect().left <= x) ?? bars()[0];

function rangeTo(bar) {
  const index = bars().indexOf(bar);
  return [Math.min(anchor ?? index, index), Math.max(anchor ?? index, index)];
}

function markRange(bar) {
  const [from, to] = anchor === null ? [] : rangeTo(bar);
  bars().forEach((each, i) => each.classList.toggle("chosen", i >= from && i <= to));
}

function chooseRange(bar) {
  const [from, to] = rangeTo(bar);
  const bound = (index) => isoTime(periods.first + index * periods.step).replace(/(\.000)?Z$/, "");
  anchor = null;
  go({ range: "between", from: bound(from), to: bound(to + 1) });
  // The bars now cut up the chosen range, and the keys go on from the first of them.
  (bars()[0] ?? byId("range")).focus();
}

function makeBar() {
  const bar = element("button", "", ...BAR_LEVELS.map((level) => element("span", level)));
  bar.tabIndex = -1;
  return bar;
}

// The buttons stay while their counts change, so the focus outlives the live view's updates.
function drawHistogram(found, isUpdate) {
  if (isUpdate && anchor !== null) return;
  anchor = null;
  const timed = found.filter((log) => log.start);
  const [least, most] = timed.length ? extent(timed, (log) => log.start) : [0, 0];
  const step = Math.max(1e3, timeStepOf(most - least + 1e3, innerWidth < 600 ? 24 : 60));
  const first = Math.floor(least / step) * step;
  const length = timed.length && Math.floor((most - first) / step) + 1;
  const counts = Array.from({ length }, () => [0, 0, 0]);
  for (const { start, level } of timed)
    counts[Math.floor((start - first) / step)][level >= ERROR ? 0 : level === WARN ? 1 : 2]++;
  const totals = counts.map(([errors, warnings, others]) => errors + warnings + others);
  const tallest = Math.max(0, ...totals);
  periods = { first, step };
  bars()
    .slice(length)
    .forEach((bar) => bar.remove());
  byId("bars").append(...counts.slice(bars().length).map(makeBar));
  bars().forEach((bar, i) => {
    bar.className = "";
    bar.title =
      bar.ariaLabel = `${time(first + i * step)}: ${counted(totals[i], "log")}, ${counted(counts[i][0], "error")}`;
    counts[i].forEach((count, level) => {
      bar.children[level].style.height = count ? `max(2px, ${(100 * count) / tallest}%)` : "0";
    });
  });
  keepTabStop(byId("bars"), "button");
  const end = first + length * step;
  const labels = [
    clockTime(first, end - first),
    `up to ${counted(tallest, "log")} in ${duration(step)}`,
    clockTime(end, end - first),
  ];
  byId("bar-axis").replaceChildren(...(length ? labels : []).map((text) => quiet(text)));
}

function onBarKey(event) {
  const index = bars().indexOf(event.target);
  const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: bars().length - 1 }[
    event.key
  ];
  if (next === undefined && event.key !== "Escape") return;
  anchor = event.shiftKey ? (anchor ?? index) : null;
  bars()[next]?.focus();
  markRange(document.activeElement);
  event.preventDefault();
}

function listenToHistogram() {
  const node = byId("bars");
  const cancel = () => {
    anchor = null;
    markRange();
  };
  node.addEventListener("keydown", onBarKey);
  node.addEventListener("focusout", ({ relatedTarget }) => {
    if (!node.contains(relatedTarget)) cancel();
  });
  // A click with no count of presses came from the keyboard or from a screen reader.
  node.addEventListener("click", ({ detail, target }) => {
    if (!detail && target !== node) chooseRange(target.closest("button"));
  });
  node.addEventListener("pointerdown", (event) => {
    if (event.button || !bars().length) return;
    anchor = bars().indexOf(barAt(event.clientX));
    node.setPointerCapture(event.pointerId);
  });
  node.addEventListener("pointermove", (event) => {
    if (node.hasPointerCapture(event.pointerId)) markRange(barAt(event.clientX));
  });
  node.addEventListener("pointerup", (event) => {
    if (node.hasPointerCapture(event.pointerId) && anchor !== null)
      chooseRange(barAt(event.clientX));
  });
  node.addEventListener("pointercancel", cancel);
}
