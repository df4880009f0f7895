// The Latency view: a figure for each span name of each service.
function plotLatency(group) {
  const { canvas, pen, x, y } = frame(
    "Duration against start time",
    extent(group, (span) => span.start),
    extent(group, (span) => span.length),
    duration,
    timeStepOf,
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
    if (span) openTrace(span.trace);
  });
  return canvas;
}

function drawLatencyFigure(group) {
  const [{ name, source }] = group;
  const lengths = Float64Array.from(group, (span) => span.length).sort();
  const figures = [50, 95, 99].map(
    (p) => `p${p} ${duration(lengths[Math.ceil((p * lengths.length) / 100) - 1])}`,
  );
  const failures = group.filter((span) => span.state).length;
  const caption = element(
    "figcaption",
    "",
    element("b", "", shortened(name)),
    source.service ? quiet(" ", swatch(source.colour), shortened(source.service, 60), " ·") : "",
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

const latencyFigures = new Figures(
  "latency",
  (span) => span.name + KEY + span.source.service,
  drawLatencyFigure,
);
