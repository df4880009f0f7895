// Reads the fields that RowFields.java writes, and finds a value by name as Lookup.java does.
const [KEY, VALUE, TYPE, PART] = ["\x1f", "\x1c", "\x1e", "\x1d"];
const TYPES = /\x1e[^\x1d\x1f]*/g;
const HIDDEN_ENTRIES = /\x1f[^\x1c]*\x1c\x1e[^\x1d\x1f]*/g;
const SHOWN_NAMES = new Map([
  ["_n", "(logger)"],
  ["_h", "(thread)"],
  ["_T", "(tags)"],
  ["_K", "(kind)"],
  ["_S", "(status)"],
  ["_L", "(links)"],
  ["_c", "(caller)"],
]);

const shownText = (fields) => fields.replace(HIDDEN_ENTRIES, "").replace(TYPES, "");

// The keys and texts to show. A value in a span's finish replaces the one in its start.
function pairsOf(fields) {
  const entries = shownText(fields).replaceAll(PART, "").split(KEY).slice(1);
  return [...new Map(entries.map((entry) => entry.split(VALUE)))].map(([key, text]) => [
    SHOWN_NAMES.get(key) ?? key,
    text,
  ]);
}

// A value is a string, or an object with the members that RowFields.java lists.
const isString = (value) => typeof value === "string" || Boolean(value.s);

function jsonOf(value) {
  if (typeof value === "string") return JSON.stringify(value);
  if (value.j) return value.j;
  if (value.e) return `[${value.e.map(jsonOf)}]`;
  return `{${value.m.map((part, i) => (i % 2 ? ":" : i ? "," : "") + jsonOf(part)).join("")}}`;
}

function textOf(value) {
  if (typeof value === "string") return value;
  if (value.g === "level") return LEVELS[levelIn(value) + 2];
  return value.t ?? jsonOf(value).replace(/^"(.*)"$/s, "$1");
}

function entryIn(fields, marker) {
  const at = fields.lastIndexOf(marker);
  if (at < 0) return undefined;
  const end = fields.indexOf(KEY, at + 1);
  const [text, type] = fields.slice(at + marker.length, end < 0 ? undefined : end).split(TYPE);
  if (!type) return type === undefined ? text : { j: text };
  const value = JSON.parse(type);
  if (value.e || (value.m && !value.g)) value.c = text;
  return value;
}

function inside(value, path) {
  // An error from Go is only its message.
  if (value.g === "error" && value.s) return path === "message" ? value.t : undefined;
  for (let i = 0; i < (value.m?.length ?? 0); i += 2) {
    const [key, member] = value.m.slice(i, i + 2);
    if (key === path) return member;
    const found = path.startsWith(`${key}.`)
      ? inside(member, path.slice(key.length + 1))
      : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

// Returns a function that finds the name in fields. Any of its dots may lead into a map.
function finderOf(name) {
  const ways = name
    .split(".")
    .map((_, i, parts) => [
      KEY + parts.slice(0, parts.length - i).join(".") + VALUE,
      i ? parts.slice(-i).join(".") : null,
    ]);
  return (fields) => {
    for (const [marker, rest] of ways) {
      const value = entryIn(fields, marker);
      const found = value === undefined || rest === null ? value : inside(value, rest);
      if (found !== undefined) return found;
    }
    return undefined;
  };
}

const traceIdOf = (row) => row.trace?.id ?? row.traceId;
const spanIdOf = (row) => row.id ?? row.parent;
const PRINTED_IDS = new Map([
  ["trace", traceIdOf],
  ["span", spanIdOf],
  ["parent", (row) => row.id && row.parent],
]);
const asUuid = (hex) => hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
const wireId = (span, row) => (span ? { j: `"${asUuid(span + traceIdOf(row).slice(16))}"` } : "");

// The built-in keys that a row has outside its fields. An empty string means that it has none.
const IN_ROW = new Map(
  Object.entries({
    _m: (row, fields) => (/\x1f_[BM]\x1c/.test(fields) && !row.id ? "" : row.name),
    _l: (row) => (row.level === undefined ? "" : { g: "level", j: String(row.level) }),
    _k: (row, fields, isFinish) => (row.id ? (isFinish ? "f" : "s") : row.series ? "m" : ""),
    _t: (row, fields, isFinish) =>
      row.start ? timeValue(Math.round(row.start + (isFinish ? row.length : 0))) : "",
    _s: (row) => wireId(spanIdOf(row), row),
    _p: (row) => wireId(row.id && row.parent, row),
    _tr: (row) => (traceIdOf(row) ? { j: `"${asUuid(traceIdOf(row))}"` } : ""),
    trace_id: traceIdOf,
    span_id: spanIdOf,
  }),
);

// Most conditions only compare a time, so its text is made when it is asked for.
function timeValue(micros) {
  return {
    g: "time",
    micros,
    get j() {
      const fraction = `.${String(micros % SECOND).padStart(6, "0")}`.replace(/\.?0*$/, "");
      return `"${isoTime(micros).slice(0, 19)}${fraction}Z"`;
    },
  };
}

// The built-in key that another logger or the console means by the name, or undefined.
function otherNameOf(name) {
  if (OTHER_NAMES.has(name)) return OTHER_NAMES.get(name);
  if (name === "span.status") return "_S.code";
  const [printed, key] = PRINTED_NAMES.find(([start]) => `${name}.`.startsWith(`${start}.`)) ?? [];
  return key && key + name.slice(printed.length);
}

// Returns a function that gives the value in one event of a row, or undefined.
function lookupOf(name, translates = true) {
  const find = finderOf(name);
  const inRow = IN_ROW.get(name);
  const other = translates && otherNameOf(name);
  const otherwise = other && lookupOf(other, false);
  const inLabels = perSource((source) => {
    const [own, renamed] = source.labels.split(PART);
    return find(own) ?? find(renamed);
  });
  return (row, fields, isFinish) =>
    find(fields) ??
    (inRow?.(row, fields, isFinish) || undefined) ??
    inLabels(row.source) ??
    (otherwise ? otherwise(row, fields, isFinish) : undefined);
}

// Many rows share their labels, so an answer about those is worked out once.
function perSource(answerFor) {
  const answers = new Map();
  let lastSource;
  let lastAnswer;
  return (source) => {
    if (source !== lastSource) {
      if (!answers.has(source)) answers.set(source, answerFor(source));
      [lastSource, lastAnswer] = [source, answers.get(source)];
    }
    return lastAnswer;
  };
}
