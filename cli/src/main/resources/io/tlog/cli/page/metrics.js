// The Metrics view: a figure for each metric and unit, with a line for each series.
const MOST_SERIES = 2 * COLOURS;

// These say the least to a reader, so they are tried last.
const PER_PROCESS = ["_pid", "_runid"];

// Keeps the lowest and the highest point of each column, so that no spike is lost.
function drawLine({ pen, x, y }, points, colour, isDashed) {
  const columns = new Map();
  points.forEach((point) => append(columns, Math.round(x(point[0])), y(point[1])));
  pen.fillStyle = pen.strokeStyle = styleOf(colour);
  pen.setLineDash(isDashed ? [4, 3] : []);
  pen.beginPath();
  for (const [column, heights] of columns) {
    [heights[0], ...extent(heights, (height) => height), heights.at(-1)].forEach((height) =>
      pen.lineTo(column, height),
    );
    if (columns.size <= 60) pen.fillRect(column - 1.5, heights.at(-1) - 1.5, 3, 3);
  }
  pen.stroke();
}

function lineOf(series, kind, times) {
  const [{ source, fields }] = series.sort(byStart);
  const pairs = pairsOf(fields);
  const attributes = pairs.filter(([key]) => !key.startsWith("("));
  const points = kind.pointsOf(series, times);
  return {
    series,
    points,
    size: extent(points, (point) => Math.abs(point[1]))[1],
    name: [source.service, ...attributes.map((pair) => pair.join("="))].join(" ").trim(),
    labels: new Map([...pairsOf(source.labels), ["scope", new Map(pairs).get("(logger)")]]),
  };
}

// A resource has dozens of labels, so each is named only if it sets more of the lines apart.
function tellApart(alike) {
  const keys = [...new Set(alike.flatMap((line) => [...line.labels.keys()]))]
    .sort()
    .sort((a, b) => PER_PROCESS.indexOf(a) - PER_PROCESS.indexOf(b));
  for (const key of keys) {
    const longer = alike.map(({ name, labels }) =>
      labels.get(key) === undefined ? name : `${name} ${key}=${labels.get(key)}`.trim(),
    );
    if (new Set(longer).size > new Set(alike.map((line) => line.name)).size)
      alike.forEach((line, i) => (line.name = longer[i]));
  }
}

function drawLegendRow(line, i, kind) {
  const key = swatch(`--c${i % COLOURS}`);
  key.classList.toggle("hollow", i >= COLOURS);
  return element(
    "tr",
    "",
    element("td", "", key, quiet(shortened(line.name))),
    ...kind.figuresOf(line.series).map((figure) => element("td", "", figure)),
  );
}

function drawMetricFigure(group) {
  const [{ name, unit }] = group;
  const kind = METRIC_KINDS[group[0].kind];
  const times = extent(group, (sample) => sample.start);
  const all = [...groupBy(group, (sample) => sample.series).values()].map((series) =>
    lineOf(series, kind, times),
  );
  groupBy(all, (line) => line.name).forEach((alike) => alike.length > 1 && tellApart(alike));
  // They keep their order of arrival, and so their colours, while their sizes change.
  const largest = new Set(best(all, MOST_SERIES, (a, b) => compare(b.size, a.size)));
  const lines = all.filter((line) => largest.has(line));
  const points = lines.flatMap((line) => line.points);
  const plot = frame(
    `Its ${kind.meaning}`,
    times,
    points.length ? extent(points, (point) => point[1]) : [0, 0],
    (value) => tick(value, unit),
    stepOf,
  );
  lines.forEach((line, i) => drawLine(plot, line.points, `--c${i % COLOURS}`, i >= COLOURS));
  const left = all.length - lines.length;
  const unitName = unit === "By" ? "bytes" : shortened(unit.replace(/[{}]/g, ""), 40);
  return element(
    "figure",
    "",
    element(
      "figcaption",
      "",
      element("b", "", shortened(name)),
      quiet(` ${kind.meaning}${unit && unit !== "1" ? `, in ${unitName}` : ""}`),
    ),
    plot.canvas,
    element(
      "table",
      "legend",
      element("tr", "", ...["", ...kind.headings].map((text) => element("th", "quiet", text))),
      ...lines.map((line, i) => drawLegendRow(line, i, kind)),
    ),
    left ? quiet(`and ${left} smaller series; search to see them`) : "",
  );
}

const metricFigures = new Figures(
  "metrics",
  (sample) => sample.name + KEY + sample.unit + KEY + sample.kind,
  drawMetricFigure,
);
