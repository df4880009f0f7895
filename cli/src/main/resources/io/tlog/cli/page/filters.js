// The settings, as tests of a row.

function timeRange() {
  const minutes = Number(byId("range").value);
  if (minutes) return [latest - minutes * MINUTE, Infinity];
  return [
    parseTimeArgument(settings.from) ?? -Infinity,
    parseTimeArgument(settings.to) ?? Infinity,
  ];
}

// A search that is not understood finds nothing, so that no list looks like its answer.
function readSearch() {
  try {
    return { ...parseSearch(settings.q), mistake: "" };
  } catch (error) {
    if (!(error instanceof SearchMistake)) throw error;
    return { conditions: [], words: [() => false], mistake: error.message };
  }
}

function readFilters() {
  const { conditions, words, mistake } = readSearch();
  const { service } = settings;
  const lowest = Number(byId("level").value);
  const [from, to] = timeRange();
  const inService = (row) => !service || row.source.service === service;
  const isSevere = (row) => (row.level ?? (row.state === "failed" ? ERROR : 0)) >= lowest;
  const overlaps = (start, end) => start < to && end >= from;
  const meets = (row) => conditions.every((condition) => condition.admits(row));
  const hasKey = (condition) =>
    condition.sawKey ||
    [spans, logs, samples].some((rows) =>
      rows.some((row) => (condition.admits(row), condition.sawKey)),
    );
  return {
    mistake,
    isSevere,
    admits: (row) =>
      inService(row) &&
      overlaps(row.start, row.start + (row.length ?? 0)) &&
      meets(row) &&
      words.every((word) => word(row)),
    // As in tlog trace, one span or log has to meet all conditions, and an open span may still be
    // running. Each other test may be met by another row.
    admitsTrace: (trace) =>
      overlaps(trace.start, trace.open?.size ? Infinity : trace.end) &&
      (!service || trace.rows.some(inService)) &&
      (lowest <= 0 || trace.rows.some(isSevere)) &&
      (!conditions.length || trace.rows.some((row) => !row.isRecorded && meets(row))) &&
      words.every((word) => trace.rows.some(word)),
    // Why the result may mislead. It is quickest after the rows have been tested.
    doubt: () => {
      const unknown = conditions.find((condition) => !hasKey(condition));
      return unknown
        ? `No event has the key "${unknown.name}". Put text in quotes to search for it.`
        : mistake;
    },
  };
}

function listServices() {
  const listed = new Set([...byId("service").options].map((option) => option.value));
  for (const service of new Set([...serviceColours.keys(), settings.service])) {
    if (!listed.has(service)) byId("service").add(new Option(shortened(service, 60), service));
  }
}
