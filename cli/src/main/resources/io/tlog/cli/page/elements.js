// Users' text enters the page only as text nodes, never as markup.
const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function button(className, onClick, ...children) {
  const made = element("button", className, ...children);
  made.addEventListener("click", () => onClick(made));
  return made;
}

const quiet = (...children) => element("span", "quiet", ...children);
const mark = (state) => (state ? element("span", `mark ${state}`, state) : "");
const traceLink = (trace, text) =>
  Object.assign(element("a", "", text), { href: traceAddress(trace) });

function coloured(made, colour) {
  made.style.color = `var(${colour})`;
  return made;
}

const swatch = (colour) => coloured(element("span", "swatch"), colour);

// How long something has been open. The live view keeps it up to date.
function age(start) {
  const made = Object.assign(element("span", "age"), { start });
  showAge(made);
  return made;
}

function showAge(node) {
  const micros = node.start ? ageOf(node.start) : 0;
  node.textContent = micros ? `≥ ${duration(micros)}` : "open";
}

const updateAges = () => document.querySelectorAll(".age").forEach(showAge);

function definitions(pairs) {
  return element(
    "dl",
    "",
    ...pairs.flatMap(([key, value]) => [element("dt", "", key), element("dd", "", value)]),
  );
}

function detailsOf(row) {
  const own = [
    [row.id ? "(name)" : "(message)", row.name],
    ["(time)", time(row.start)],
  ];
  if (row.id || row.parent) own.push(["(span)", row.id ?? row.parent]);
  if (row.trace) own.push(["(trace)", row.trace.id]);
  const labels = pairsOf(row.source.labels);
  return element(
    "div",
    "details",
    definitions([...own, ...pairsOf(row.fields)]),
    labels.length ? definitions(labels) : "",
    view === "logs" && row.trace ? button("", () => openTrace(row.trace), "Open trace") : "",
  );
}

// A row that opens to show its fields and labels. It is open if the one that it replaces was.
function expandable(row, replaced, ...cells) {
  const toggle = (self) => {
    const open = self.getAttribute("aria-expanded") === "true";
    self.setAttribute("aria-expanded", String(!open));
    if (open) self.nextSibling.remove();
    else self.after(detailsOf(row));
  };
  const made = button("row", toggle, ...cells);
  made.setAttribute("aria-expanded", "false");
  const whole = element("div", "", made);
  if (replaced?.querySelector(".details")) toggle(made);
  return whole;
}

const levelOf = (log) => LEVELS[log.level + 2];
const heldMark = (log) => mark(log.fields.startsWith(`${KEY}tlog.held${VALUE}`) ? "held" : "");

function drawLog(log) {
  const fields = pairsOf(log.fields)
    .filter(([key]) => key !== "tlog.held" && !key.startsWith("("))
    .slice(0, 10)
    .map(([key, value]) => `${shortened(key, 80)}=${shortened(value, 80)}`);
  return expandable(
    log,
    null,
    quiet(time(log.start).slice(0, -1)),
    element("span", levelOf(log), levelOf(log)),
    quiet(log.source.service ? swatch(log.source.colour) : "", log.source.service),
    element(
      "span",
      "line",
      heldMark(log),
      element("span", "cut", shortened(log.name, 400), " ", quiet(fields.join(" "))),
    ),
  );
}
