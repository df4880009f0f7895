// The controls in the header, as tests of a row.

// A word's = also matches between a key and its value.
function patternOf(word) {
  return new RegExp(
    word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("=", `[=${SEPARATOR}]`),
    "i",
  );
}

// Many rows share their labels, so those are searched once.
function wordTest(word) {
  const pattern = patternOf(word);
  const id = /^[0-9a-f]{6,32}$/i.test(word) && word.toLowerCase();
  const inLabels = new Map();
  let lastSource;
  let lastFound;
  return (row) => {
    if (row.source !== lastSource) {
      lastSource = row.source;
      if (!inLabels.has(lastSource)) inLabels.set(lastSource, pattern.test(lastSource.labels));
      lastFound = inLabels.get(lastSource);
    }
    return (
      lastFound ||
      pattern.test(row.name) ||
      pattern.test(row.fields) ||
      (id && (row.trace?.id.startsWith(id) || row.id === id))
    );
  };
}

function timeRange() {
  const chosen = byId("range").value;
  if (chosen !== "between") return [chosen ? latest - chosen * 60e6 : -Infinity, Infinity];
  const bound = (id, fallback) =>
    byId(id).value ? Date.parse(`${byId(id).value}Z`) * 1e3 : fallback;
  return [bound("from", -Infinity), bound("to", Infinity)];
}

function readFilters() {
  const words = byId("search").value.split(/\s+/).filter(Boolean).map(wordTest);
  const service = byId("service").value;
  const lowest = Number(byId("level").value);
  const [from, to] = timeRange();
  const inService = (row) => !service || row.source.service === service;
  const isSevere = (row) => (row.level ?? (row.state === "failed" ? ERROR : 0)) >= lowest;
  const overlaps = (start, end) => start < to && end >= from;
  const admits = (row) =>
    inService(row) &&
    overlaps(row.start, row.start + (row.length ?? 0)) &&
    words.every((word) => word(row));
  return {
    admits,
    isSevere,
    // Each test may be met by another of its rows.
    admitsTrace: (trace) =>
      overlaps(trace.start, trace.end) &&
      (!service || trace.rows.some(inService)) &&
      (lowest <= 0 || trace.rows.some(isSevere)) &&
      words.every((word) => trace.rows.some(word)),
  };
}

function listServices() {
  const listed = new Set([...byId("service").options].map((option) => option.value));
  for (const service of serviceColours.keys()) {
    if (!listed.has(service)) byId("service").add(new Option(service, service));
  }
}
