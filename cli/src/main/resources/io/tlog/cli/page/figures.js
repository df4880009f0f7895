// What the samples of one series come to, as in MetricFigures.java. The tests run metric-cases.txt
// against both.
function sumOf(items, valueOf) {
  let sum = 0;
  for (const item of items) sum += valueOf(item);
  return sum;
}

function bucketsOf(series) {
  const merged = new Map();
  for (const { buckets } of series) {
    for (let i = 0; i < buckets.length; i += 3) {
      const [low, high, count] = buckets.slice(i, i + 3);
      const key = low === high ? low : `${low} ${high}`;
      if (!merged.has(key)) merged.set(key, { low: Number(low), high: Number(high), count: 0 });
      merged.get(key).count += count;
    }
  }
  return [...merged.values()].sort((a, b) => compare(a.high, b.high) || compare(a.low, b.low));
}

// Inside a bucket it is an estimate, which a tilde marks. An open bucket gives only its edge.
function percentile(buckets, rank, withinExtremes) {
  for (const bucket of buckets) {
    if (rank > bucket.count) {
      rank -= bucket.count;
      continue;
    }
    const [low, high] = [bucket.low, bucket.high].map(withinExtremes);
    if (!Number.isFinite(low)) return `<=${number(high)}`;
    if (!Number.isFinite(high)) return `>${number(low)}`;
    const estimate = low + ((high - low) * (rank - 0.5)) / bucket.count;
    return low === high ? number(low) : `~${number(withinExtremes(rounded(estimate, 3)))}`;
  }
  return "-";
}

function distributionFigures(series) {
  const count = sumOf(series, (sample) => sample.count);
  const mean = sumOf(series, (sample) => sample.sum) / count;
  const [min] = extent(series, (sample) => sample.min);
  const [, max] = extent(series, (sample) => sample.max);
  const buckets = bucketsOf(series);
  const isWhole = sumOf(buckets, (bucket) => bucket.count) === count;
  const withinExtremes = (value) => Math.max(min, Math.min(max, value));
  const percentiles = [50, 95, 99].map((percent) =>
    isWhole ? percentile(buckets, Math.ceil((count * percent) / 100), withinExtremes) : "-",
  );
  return [number(count), number(mean), ...percentiles];
}

// The mean of each sixtieth of the time. One value of many says nothing about the mean.
function meansOf(series, [first, last]) {
  const slices = new Map();
  for (const sample of series)
    append(slices, Math.floor((60 * (sample.start - first)) / (last - first + 1)), sample);
  return [...slices.values()]
    .map((slice) => [
      slice.at(-1).start,
      sumOf(slice, (sample) => sample.sum) / sumOf(slice, (sample) => sample.count),
    ])
    .filter(([, mean]) => Number.isFinite(mean));
}

// For each kind: what its line shows, the line's points, and the figures under it. Each function
// takes the samples in time order.
const METRIC_KINDS = {
  total: {
    meaning: "running total",
    pointsOf: (series) => {
      let total = 0;
      return series.map((sample) => [sample.start, (total += sample.sum)]);
    },
    headings: ["total"],
    figuresOf: (series) => [number(sumOf(series, (sample) => sample.sum))],
  },
  level: {
    meaning: "level",
    pointsOf: (series) => series.map((sample) => [sample.start, sample.sum]),
    headings: ["last", "min", "max"],
    figuresOf: (series) => [series.at(-1).sum, ...extent(series, (each) => each.sum)].map(number),
  },
  distribution: {
    meaning: "mean over time",
    pointsOf: meansOf,
    headings: ["count", "mean", "p50", "p95", "p99"],
    figuresOf: distributionFigures,
  },
};
