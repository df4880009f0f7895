"use strict";
// Users' text enters the page only through textContent. Times are in microseconds.
const PAGE = 200;
const LEVELS = ["trace", "debug", "info", "warn", "error", "fatal"];
const byId = (id) => document.getElementById(id);
const traces = new Map();
const spansByName = new Map();
const logs = [];
let view = "traces";

function append(map, key, value) {
  if (!map.has(key)) map.set(key, []);
  map.get(key).push(value);
}

function traceOf(id) {
  if (!traces.has(id)) traces.set(id, { id, rows: [], spans: 0, start: Infinity, end: -Infinity, state: "" });
  return traces.get(id);
}

function addSpan([, trace, id, parent, start, length, name, service, state, fields]) {
  const span = { trace, id, parent, start, length, name, service, state, fields };
  const owner = traceOf(trace);
  owner.rows.push(span);
  owner.spans++;
  if (!parent || start <= owner.start) owner.root = span;
  owner.start = Math.min(owner.start, start);
  owner.end = Math.max(owner.end, start + length);
  if (state && owner.state !== "failed") owner.state = state;
  append(spansByName, name, span);
}

function addLog([, trace, parent, start, level, name, service, fields]) {
  const held = fields[0] === "tlog.held";
  const log = { trace, parent, start, length: 0, level, name, service, state: LEVELS[level + 2], fields, held };
  logs.push(log);
  if (trace) traceOf(trace).rows.push(log);
}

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

function duration(micros) {
  const [unit, size] = micros < 1e3 ? ["µs", 1] : micros < 1e6 ? ["ms", 1e3] : ["s", 1e6];
  return `${Number((micros / size).toPrecision(3))} ${unit}`;
}

const time = (micros) => (micros ? new Date(micros / 1e3).toISOString().replace("T", " ") : "");
const query = () => byId("search").value.trim().toLowerCase();

function matches(row, text) {
  row.text ??= [row.name, row.service, row.trace, row.fields.map((part, i) => part + (i % 2 ? " " : "=")).join("")].join(" ").toLowerCase();
  return row.text.includes(text);
}

// Only a page of rows is ever drawn at once, which keeps a large report quick.
function fill(list, items, draw, from = 0) {
  if (from === 0) list.replaceChildren(items.length ? "" : element("p", "quiet", "Nothing matches."));
  const drawn = items.slice(from, from + PAGE).map(draw);
  list.append(...drawn);
  if (from > 0) drawn[0].focus();
  const left = items.length - from - PAGE;
  const more = (self) => {
    self.remove();
    fill(list, items, draw, from + PAGE);
  };
  if (left > 0) list.append(button("more", more, `Show more (${left} left)`));
}

function toggleDetails(self, row) {
  const open = self.getAttribute("aria-expanded") === "true";
  self.setAttribute("aria-expanded", String(!open));
  if (open) return self.nextSibling.remove();
  const pairs = [row.id ? "(span)" : "(message)", row.id ?? row.name, "(time)", time(row.start), ...row.fields];
  const list = element("dl", "");
  pairs.forEach((text, i) => list.append(element(i % 2 ? "dd" : "dt", "", text)));
  const details = element("div", "details", list);
  if (view === "logs" && traces.get(row.trace)?.spans) details.append(button("", () => openTrace(row.trace), "Open trace"));
  self.after(details);
}

function expandable(row, ...cells) {
  const made = button("row", (self) => toggleDetails(self, row), ...cells);
  made.setAttribute("aria-expanded", "false");
  return made;
}

function tree(trace) {
  const rows = [...trace.rows].sort((a, b) => a.start - b.start);
  const ids = new Set(rows.map((row) => row.id));
  const children = new Map();
  rows.forEach((row) => append(children, row.parent, row));
  const depths = new Map();
  // The second pass picks up spans whose parents form a circle.
  for (const top of rows.filter((row) => !ids.has(row.parent)).concat(rows)) {
    for (const waiting = [[top, 0]]; waiting.length; ) {
      const [row, depth] = waiting.pop();
      if (depths.has(row)) continue;
      depths.set(row, depth);
      [...(children.get(row.id) ?? [])].reverse().forEach((child) => waiting.push([child, depth + 1]));
    }
  }
  return [...depths];
}

function drawTrace(trace) {
  const length = Math.max(trace.end - trace.start, 1e-3);
  byId("trace-title").replaceChildren(`${trace.root.name}  `, element("span", "quiet", `${duration(length)} · ${trace.id}`));
  fill(byId("waterfall"), tree(trace), ([row, depth]) => {
    const bar = element("span", `bar ${row.state || "ok"}`);
    bar.style.marginLeft = `${Math.max(0, Math.min(99.5, (100 * (row.start - trace.start)) / length))}%`;
    bar.style.width = `${(100 * row.length) / length}%`;
    const name = row.id
      ? element("span", "", element("b", row.state, row.name), " ", element("span", "quiet", `${row.service} ${row.state}`))
      : element("span", row.state, "· ", row.held ? element("i", "held", "held") : "", row.name);
    name.style.paddingLeft = `${Math.min(depth, 12) * 14}px`;
    return expandable(row, name, element("span", "quiet", row.id ? duration(row.length) : row.state), element("span", "", bar));
  });
}

function openTrace(id) {
  byId("search").value = "";
  show("traces", traces.get(id));
  byId("waterfall").querySelector("button").focus();
}

function drawTraces(chosen) {
  const slow = (a, b) => b.end - b.start - (a.end - a.start);
  const rank = (trace) => ["failed", "unfinished", ""].indexOf(trace.state);
  const orders = { slow, time: (a, b) => a.start - b.start, failed: (a, b) => rank(a) - rank(b) || slow(a, b) };
  const text = query();
  const found = [...traces.values()].filter((trace) => trace.spans && (!text || trace.rows.some((row) => matches(row, text))));
  found.sort(orders[byId("order").value]);
  const first = chosen ?? found[0];
  fill(byId("trace-list"), found, (trace) => {
    const choose = (self) => {
      byId("trace-list").querySelector("[aria-current=true]")?.setAttribute("aria-current", "false");
      self.setAttribute("aria-current", "true");
      drawTrace(trace);
    };
    const row = button("row", choose,
      element("span", "", element("b", "", trace.root.name), " ", element("span", trace.state, trace.state)),
      element("span", "", duration(trace.end - trace.start)),
      element("span", "quiet", `${trace.id.slice(0, 8)} · ${time(trace.start).slice(0, 19)}`),
      element("span", "quiet", `${trace.spans} span${trace.spans === 1 ? "" : "s"}`));
    row.setAttribute("aria-current", String(trace === first));
    return row;
  });
  if (first) return drawTrace(first);
  byId("trace-title").replaceChildren();
  byId("waterfall").replaceChildren();
}

function drawLogs() {
  const text = query();
  const lowest = Number(byId("level").value);
  const found = logs.filter((log) => log.level >= lowest && (!text || matches(log, text)));
  byId("log-count").textContent = `${found.length} of ${logs.length}`;
  fill(byId("log-list"), found, (log) => {
    const fields = log.fields.slice(0, 20).map((part, i) => part.slice(0, 80) + (i % 2 ? " " : "=")).join("");
    return expandable(log, element("span", "quiet", time(log.start)), element("span", log.state, log.state),
      element("span", "quiet", log.service), element("span", "", log.name, " ", element("span", "quiet", fields)));
  });
}

function plot(spans) {
  const [width, height, left, bottom] = [420, 150, 62, 130];
  const canvas = element("canvas", "");
  Object.assign(canvas, { width: 2 * width, height: 2 * height, role: "img", ariaLabel: "Duration against start time" });
  const pen = canvas.getContext("2d");
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);
  const [quiet, line, ok, failed] = ["--quiet", "--line", "--bar", "--failed"].map(colour);
  const longest = spans.at(-1).length || 1;
  const first = spans.reduce((least, span) => Math.min(least, span.start), Infinity);
  const last = spans.reduce((most, span) => Math.max(most, span.start), first + 1);
  const y = (length) => bottom - ((bottom - 10) * length) / longest;
  pen.scale(2, 2);
  pen.font = "11px system-ui, sans-serif";
  for (const length of [0, longest / 2, longest]) {
    pen.fillStyle = line;
    pen.fillRect(left, y(length), width - left, 1);
    pen.fillStyle = quiet;
    pen.fillText(duration(length), 0, y(length) + 4);
  }
  pen.fillText(time(first).slice(11), left, height - 3);
  pen.textAlign = "right";
  pen.fillText(time(last).slice(11), width, height - 3);
  for (const span of spans) {
    pen.fillStyle = span.state ? failed : ok;
    pen.fillRect(left + ((width - left - 4) * (span.start - first)) / (last - first), y(span.length) - 2, 4, 4);
  }
  return canvas;
}

function drawLatency() {
  const names = [...spansByName].filter(([name]) => name.toLowerCase().includes(query()))
    .map(([name, all]) => [name, all.filter((span) => span.state !== "unfinished").sort((a, b) => a.length - b.length)])
    .filter(([, spans]) => spans.length).sort((a, b) => b[1].length - a[1].length);
  fill(byId("latency"), names, ([name, spans]) => {
    const figures = [50, 95, 99].map((p) => `p${p} ${duration(spans[Math.ceil((p * spans.length) / 100) - 1].length)}`);
    const failures = spans.filter((span) => span.state).length;
    const caption = element("figcaption", "", element("b", "", name),
      element("span", "quiet", ` ${spans.length} spans · ${failures} failed`), element("div", "quiet", figures.join(" · ")));
    return element("figure", "", caption, plot(spans), button("", () => openTrace(spans.at(-1).trace), "Open the slowest"));
  });
}

const VIEWS = { traces: drawTraces, logs: drawLogs, latency: drawLatency };

function show(name, chosen) {
  view = name;
  for (const each in VIEWS) {
    byId(each).hidden = each !== name;
    byId(`show-${each}`).setAttribute("aria-current", String(each === name));
  }
  VIEWS[name](chosen);
}

function onKey(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const list = event.target.closest(".list");
  if (event.key === "/" && event.target !== byId("search")) {
    byId("search").focus();
  } else if (step && list) {
    const buttons = [...list.querySelectorAll("button")];
    buttons[buttons.indexOf(event.target) + step]?.focus();
  } else {
    return;
  }
  event.preventDefault();
}

for (const row of JSON.parse(byId("rows").textContent)) {
  if (row[0] === "s") addSpan(row);
  if (row[0] === "l") addLog(row);
}
logs.sort((a, b) => a.start - b.start);
const counts = [...traces.values()].map((trace) => trace.spans).filter(Boolean);
byId("totals").textContent = `${counts.length} traces · ${counts.reduce((a, b) => a + b, 0)} spans · ${logs.length} logs`;
for (const name in VIEWS) byId(`show-${name}`).addEventListener("click", () => show(name));
for (const id of ["search", "order", "level"]) byId(id).addEventListener(id === "search" ? "input" : "change", () => show(view));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => view === "latency" && show(view));
document.addEventListener("keydown", onKey);
show(counts.length ? "traces" : "logs");
