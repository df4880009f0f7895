// The address holds the whole view, so a reload, Back and a shared link all show the same.
// It looks like #logs&q=status%3E%3D500 or #trace=4bf92f35.
const VIEW_NAMES = ["traces", "logs", "latency", "metrics"];
const DEFAULTS = {
  trace: "",
  q: "",
  service: "",
  level: "-2",
  range: "",
  from: "",
  to: "",
  order: LIVE ? "new" : "failed",
  group: "",
  like: "",
};
let settings = readAddress();

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const read = Object.fromEntries(
    Object.entries(DEFAULTS).map(([name, fallback]) => [name, given.get(name) ?? fallback]),
  );
  read.view = VIEW_NAMES.find((name) => given.has(name)) ?? (read.trace ? "traces" : "");
  if (read.from || read.to) read.range = "between";
  return read;
}

function addressOf(changes) {
  const next = { ...settings, ...changes };
  if (next.range !== "between") next.from = next.to = "";
  if (next.from || next.to) next.range = "";
  const given = Object.keys(DEFAULTS)
    .filter((name) => next[name] !== DEFAULTS[name])
    .map(
      (name) => `${name}=${encodeURIComponent(next[name].toWellFormed()).replaceAll("%3A", ":")}`,
    );
  const view = next.view === "traces" && next.trace ? "" : next.view;
  return `#${[view, ...given].filter(Boolean).join("&")}`;
}

const traceAddress = (trace) => addressOf({ view: "traces", trace: trace.id });
const openTrace = (trace) => go({ view: "traces", trace: trace.id });

// Changes the address without drawing.
function remember(changes, replaces) {
  const address = addressOf(changes);
  if (address !== location.hash)
    history[replaces ? "replaceState" : "pushState"](null, "", address);
  settings = readAddress();
}

function go(changes, replaces = false) {
  remember(changes, replaces);
  showSettings();
}
