// Users' text enters the page only as text nodes, never as markup.
const PAGE = 200;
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
const traceAddress = (trace) => `#trace=${trace.id}`;
const traceLink = (trace, text) =>
  Object.assign(element("a", "", text), { href: traceAddress(trace) });
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const time = (micros) => (micros ? new Date(micros / 1e3).toISOString().replace("T", " ") : "");

function coloured(made, colour) {
  made.style.color = `var(${colour})`;
  return made;
}

const swatch = (colour) => coloured(element("span", "swatch"), colour);

function duration(micros) {
  const [unit, size] = micros < 1e3 ? ["µs", 1] : micros < 1e6 ? ["ms", 1e3] : ["s", 1e6];
  return micros ? `${Number((micros / size).toPrecision(3))} ${unit}` : "0";
}

// The step of 1, 2 or 5 times a power of ten that cuts a length into about so many parts.
function stepOf(length, parts) {
  const power = 10 ** Math.floor(Math.log10(length / parts));
  return power * [1, 2, 5, 10].find((factor) => power * factor * parts >= length * 0.999);
}

// Shows a list a page at a time. An item whose version has not changed keeps its element, so the
// focus, the selected text and an open row outlive the live view's updates.
class PagedList {
  constructor(id, draw, { versionOf = () => 0, size = PAGE } = {}) {
    Object.assign(this, { node: byId(id), draw, versionOf, size, shown: size, drawn: new Map() });
    this.more = button("more", () => {
      const next = this.shown;
      this.shown += size;
      this.fill(this.total, this.first);
      this.node.children[next]?.querySelector("button, a")?.focus();
    });
  }

  reset() {
    this.shown = this.size;
  }

  // The function gives that many of the first items.
  fill(total, first) {
    Object.assign(this, { total, first });
    const before = this.drawn;
    this.drawn = new Map(
      first(this.shown).map((item) => {
        const version = this.versionOf(item);
        const kept = before.get(item);
        return [
          item,
          kept?.version === version ? kept : { version, node: this.draw(item, kept?.node) },
        ];
      }),
    );
    const nodes = [...this.drawn.values()].map((entry) => entry.node);
    this.more.textContent = `Show more (${total - this.shown} left)`;
    if (total > this.shown) nodes.push(this.more);
    if (!total)
      nodes.push(
        element("p", "quiet", LIVE && !latest ? "Waiting for events." : "Nothing matches."),
      );
    const wanted = new Set(nodes);
    [...this.node.children].filter((node) => !wanted.has(node)).forEach((node) => node.remove());
    let place = this.node.firstChild;
    for (const node of nodes) {
      if (node === place) place = place.nextSibling;
      else this.node.insertBefore(node, place);
    }
  }

  show(items) {
    this.fill(items.length, (count) => items.slice(0, count));
  }
}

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
    view === "logs" && row.trace ? button("", () => go(traceAddress(row.trace)), "Open trace") : "",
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
const heldMark = (log) =>
  mark(log.fields.startsWith(`${SEPARATOR}tlog.held${SEPARATOR}`) ? "held" : "");

function drawLog(log) {
  const fields = pairsOf(log.fields)
    .filter(([key]) => key !== "tlog.held" && !key.startsWith("("))
    .slice(0, 10)
    .map(([key, value]) => `${key}=${value.slice(0, 80)}`);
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
      element("span", "cut", log.name.slice(0, 400), " ", quiet(fields.join(" "))),
    ),
  );
}
