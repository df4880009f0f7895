// The latency and metric plots. Whatever the number of points, each pixel is drawn once.
const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [440, 170, 58, 8, 150];
const FIGURES = 24;
const MOST_SERIES = 16;
const styleOf = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);
const number = (value) =>
  value.toLocaleString("en", {
    maximumSignificantDigits: 4,
    notation: Math.abs(value) < 1e6 ? "standard" : "compact",
  });

function extent(items, valueOf) {
  let [least, most] = [Infinity, -Infinity];
  for (const item of items) {
    least = Math.min(least, valueOf(item));
    most = Math.max(most, valueOf(item));
  }
  return [least, most];
}

// Draws the axes, and returns where a time and a value go.
function frame(label, [first, last], [least, most], format) {
  const canvas = Object.assign(element("canvas", ""), {
    width: 2 * WIDTH,
    height: 2 * HEIGHT,
    role: "img",
    ariaLabel: label,
  });
  const pen = canvas.getContext("2d");
  const low = Math.min(0, least);
  const step = stepOf(Math.max(most, 0) - low || 1, 4);
  const [lowest, highest] = [
    Math.floor(low / step),
    Math.max(Math.ceil(most / step), low < 0 ? 0 : 1),
  ];
  const x = (at) =>
    LEFT + 4 + (WIDTH - LEFT - 8) * (last > first ? (at - first) / (last - first) : 0.5);
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * (value / step - lowest)) / (highest - lowest);
  const [line, text] = ["--line", "--quiet"].map(styleOf);
  pen.scale(2, 2);
  pen.font = "11px system-ui, sans-serif";
  for (let tick = lowest; tick <= highest; tick++) {
    pen.fillStyle = line;
    pen.fillRect(LEFT, y(tick * step), WIDTH - LEFT, 1);
    pen.fillStyle = text;
    pen.fillText(format(tick * step), 0, y(tick * step) + 4);
  }
  const [from, to] = last - first > 86400e6 ? [5, 16] : last - first > 10e6 ? [11, 19] : [11, 23];
  ["left", "center", "right"].forEach((align, i) => {
    pen.textAlign = align;
    if (last > first || i === 1)
      pen.fillText(
        time(first + ((last - first) * i) / 2).slice(from, to),
        LEFT + ((WIDTH - LEFT) * i) / 2,
        HEIGHT - 3,
      );
  });
  return { canvas, pen, x, y };
}

function plotLatency(group) {
  const { canvas, pen, x, y } = frame(
    "Duration against start time",
    extent(group, (span) => span.start),
    extent(group, (span) => span.length),
    duration,
  );
  const cells = new Map();
  for (const span of group) {
    const cell = (x(span.start) >> 1) * HEIGHT + (y(span.length) >> 1);
    if (span.state || !cells.has(cell)) cells.set(cell, span);
  }
  const dots = [...cells.values()].sort((a, b) => a.state.length - b.state.length);
  const colours = new Map(
    ["--failed", ...serviceColours.values()].map((name) => [name, styleOf(name)]),
  );
  for (const span of dots) {
    pen.fillStyle = colours.get(span.state ? "--failed" : span.source.colour);
    pen.fillRect(x(span.start) - 2, y(span.length) - 2, 4, 4);
  }
  const dotAt = ({ offsetX, offsetY }) => {
    const scale = WIDTH / canvas.clientWidth;
    const distance = (span) =>
      Math.hypot(x(span.start) - offsetX * scale, y(span.length) - offsetY * scale);
    return dots.filter((span) => distance(span) < 8).sort((a, b) => distance(a) - distance(b))[0];
  };
  canvas.addEventListener("mousemove", (event) => {
    const span = dotAt(event);
    canvas.style.cursor = span ? "pointer" : "";
    canvas.title = span ? `${duration(span.length)} at ${time(span.start)} ${span.state}` : "";
  });
  canvas.addEventListener("click", (event) => {
    const span = dotAt(event);
    if (span) go(traceAddress(span.trace));
  });
  return canvas;
}

function drawLatencyFigure(name) {
  const group = groups.get(name);
  const lengths = Float64Array.from(group, (span) => span.length).sort();
  const figures = [50, 95, 99].map(
    (p) => `p${p} ${duration(lengths[Math.ceil((p * lengths.length) / 100) - 1])}`,
  );
  const failures = group.filter((span) => span.state).length;
  const caption = element(
    "figcaption",
    "",
    element("b", "", name),
    quiet(` ${counted(group.length, "span")} · ${failures} failed`),
    element("div", "quiet", figures.join(" · ")),
  );
  return element(
    "figure",
    "",
    caption,
    plotLatency(group),
    traceLink(group.find((span) => span.length === lengths.at(-1)).trace, "Open the slowest"),
  );
}

// A counter's line is its total over the time that is shown, and a distribution's is its mean.
function pointsOf(series) {
  let total = 0;
  const valueOf = {
    total: ({ sum }) => (total += sum),
    level: ({ sum }) => sum,
    distribution: ({ sum, count }) => sum / count,
  };
  return series
    .filter((sample) => sample.count > 0)
    .sort(byStart)
    .map((sample) => [sample.start, valueOf[sample.kind](sample)]);
}

// Keeps the lowest and the highest point of each column, so that no spike is lost.
function drawLine({ pen, x, y }, points, colour) {
  const columns = new Map();
  points.forEach((point) => append(columns, Math.round(x(point[0])), y(point[1])));
  pen.fillStyle = pen.strokeStyle = styleOf(colour);
  pen.beginPath();
  for (const [column, heights] of columns) {
    [heights[0], ...extent(heights, (height) => height), heights.at(-1)].forEach((height) =>
      pen.lineTo(column, height),
    );
    if (columns.size < 60) pen.fillRect(column - 1.5, heights.at(-1) - 1.5, 3, 3);
  }
  pen.stroke();
}

function drawMetricFigure(name) {
  const group = groups.get(name);
  const bySeries = new Map();
  group.forEach((sample) => append(bySeries, sample.source.service + sample.fields, sample));
  const lines = [...bySeries.values()]
    .slice(0, MOST_SERIES)
    .map((series, i) => ({
      first: series[0],
      points: pointsOf(series),
      colour: `--c${i % COLOURS}`,
    }))
    .filter((line) => line.points.length);
  const all = lines.flatMap((line) => line.points);
  const { kind, unit } = group[0];
  const meaning = { total: "running total", level: "value", distribution: "mean" }[kind];
  const plot = frame(
    `The ${meaning} over time`,
    extent(group, (sample) => sample.start),
    all.length ? extent(all, (point) => point[1]) : [0, 0],
    number,
  );
  const legend = lines.map(({ first, points, colour }) => {
    drawLine(plot, points, colour);
    const label = [
      first.source.service,
      ...pairsOf(first.fields).map((pair) => pair.join("=")),
    ].join(" ");
    return element("span", "", swatch(colour), quiet(label), ` ${number(points.at(-1)[1])}`);
  });
  const left = bySeries.size - MOST_SERIES;
  return element(
    "figure",
    "",
    element(
      "figcaption",
      "",
      element("b", "", name),
      quiet(` ${meaning}${unit ? `, in ${unit.replace(/[{}]/g, "")}` : ""}`),
    ),
    plot.canvas,
    element(
      "div",
      "legend",
      ...legend,
      left > 0 ? quiet(`and ${left} more series; search to see them`) : "",
    ),
  );
}

// The rows of the figures on show, by name.
let groups = new Map();
const versionOfGroup = (name) =>
  `${groups.get(name).length} ${groups.get(name).at(-1).start} ${settingsChanges}`;
const latencyFigures = new PagedList("latency", drawLatencyFigure, {
  versionOf: versionOfGroup,
  size: FIGURES,
});
const metricFigures = new PagedList("metrics", drawMetricFigure, {
  versionOf: versionOfGroup,
  size: FIGURES,
});

function drawFigures(list, rows, admits) {
  groups = new Map();
  for (const row of rows) if (admits(row)) append(groups, row.name, row);
  list.show([...groups.keys()].sort());
}
