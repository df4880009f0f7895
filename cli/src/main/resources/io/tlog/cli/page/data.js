// What the page knows. Rows.java describes the rows. Times are in microseconds.
// Each list is in the order of arrival, so the live view drops old rows from the front.
const LEVELS = ["trace", "debug", "info", "warn", "error", "fatal"];
const [WARN, ERROR] = [1, 2];
const COLOURS = 8;
const spans = [];
const logs = [];
const samples = [];
const traces = new Map();
const sources = new Map();
const serviceColours = new Map();
let latest = 0;

// When the live view's server last answered. A report's time ends with its last event.
let answeredAt = 0;
const ageOf = (start) => Math.max(latest, answeredAt) - start;
const byStart = (a, b) => a.start - b.start;

function append(map, key, value) {
  if (!map.has(key)) map.set(key, []);
  map.get(key).push(value);
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

function extent(items, valueOf) {
  let [least, most] = [Infinity, -Infinity];
  for (const item of items) {
    least = Math.min(least, valueOf(item));
    most = Math.max(most, valueOf(item));
  }
  return [least, most];
}

// Rows with the same labels share one object.
function sourceOf([, labels, service]) {
  if (sources.size > 10000) sources.clear();
  if (!serviceColours.has(service))
    serviceColours.set(service, `--c${serviceColours.size % COLOURS}`);
  if (!sources.has(labels))
    sources.set(labels, { labels, service, colour: serviceColours.get(service) });
  return sources.get(labels);
}

function traceOf(id) {
  let trace = traces.get(id);
  if (!trace) {
    trace = {
      id,
      rows: [],
      spans: 0,
      start: Infinity,
      end: -Infinity,
      state: "",
      root: null,
      open: null,
      version: 0,
      cut: false,
    };
    traces.set(id, trace);
  }
  trace.version++;
  return trace;
}

function measure(trace, span) {
  if (
    !trace.root ||
    (!span.parent && trace.root.parent) ||
    (!span.parent === !trace.root.parent && span.start <= trace.start)
  )
    trace.root = span;
  trace.start = Math.min(trace.start, span.start);
  trace.end = Math.max(trace.end, span.start + span.length);
  if (span.state === "failed") trace.state = "failed";
  else if (trace.state !== "failed") trace.state = trace.open?.size ? "unfinished" : "";
}

// A span that the live view showed while it was open is updated in place.
function addSpan([, traceId, id, parent, start, length, name, state, fields], source, chunk) {
  const trace = traceOf(traceId);
  let span = trace.open?.get(id);
  if (span) {
    Object.assign(span, { length, name, state, fields });
    trace.open.delete(id);
  } else {
    span = { trace, id, parent, start, length, name, state, fields, source, chunk };
    spans.push(span);
    trace.rows.push(span);
    trace.spans++;
  }
  if (state === "unfinished") (trace.open ??= new Map()).set(id, span);
  measure(trace, span);
  latest = Math.max(latest, start + length);
}

function addLog([type, traceId, parent, start, level, name, fields, template], source, chunk) {
  const log = {
    trace: traceId ? traceOf(traceId) : null,
    parent,
    start,
    level,
    name,
    fields,
    template,
    isRecorded: type === "e",
    source,
    chunk,
  };
  logs.push(log);
  log.trace?.rows.push(log);
  latest = Math.max(latest, start);
}

// A number that JSON cannot hold comes as a string.
function addSample(row, source, chunk) {
  const [
    ,
    traceId,
    parent,
    start,
    name,
    fields,
    series,
    kind,
    unit,
    sum,
    count,
    min,
    max,
    buckets,
  ] = row;
  const sample = {
    traceId,
    parent,
    start,
    name,
    fields,
    series,
    kind,
    unit,
    sum: Number(sum),
    source,
    chunk,
  };
  if (buckets) Object.assign(sample, { count, min: Number(min), max: Number(max), buckets });
  if (!buckets || count > 0) samples.push(sample);
  latest = Math.max(latest, start);
}

function addRows(rows, chunk) {
  const adders = { s: addSpan, l: addLog, e: addLog, m: addSample };
  let source;
  for (const row of rows) {
    if (row[0] === "r") source = sourceOf(row);
    else adders[row[0]]?.(row, source, chunk);
  }
}

function dropChunksBefore(oldest) {
  const touched = new Set();
  for (const list of [spans, logs, samples]) {
    let count = 0;
    while (count < list.length && list[count].chunk < oldest) touched.add(list[count++].trace);
    if (count) list.splice(0, count);
  }
  for (const trace of touched) {
    if (!trace) continue;
    trace.open?.forEach((span, id) => span.chunk < oldest && trace.open.delete(id));
    trace.rows = trace.rows.filter((row) => row.chunk >= oldest);
    trace.spans = trace.rows.filter((row) => row.id).length;
    trace.cut = true;
    trace.version++;
    if (!trace.rows.length) traces.delete(trace.id);
  }
}

// The first items in that order, without sorting them all. New items come last and often rank first.
function best(items, count, order) {
  let kept = [];
  let worst = null;
  for (let i = items.length - 1; i >= 0; i--) {
    if (worst && order(items[i], worst) > 0) continue;
    kept.unshift(items[i]);
    if (kept.length >= 2 * count) {
      kept = kept.sort(order).slice(0, count);
      worst = kept.at(-1);
    }
  }
  return kept.sort(order).slice(0, count);
}
