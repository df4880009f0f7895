// What the latency and metric plots share.
const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [440, 170, 58, 8, 150];
const FIGURES = 24;
const styleOf = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);

// Draws the axes, and returns where a time and a value go.
function frame(label, [first, last], [least, most], format, stepFor) {
  const canvas = Object.assign(element("canvas", ""), {
    width: 2 * WIDTH,
    height: 2 * HEIGHT,
    role: "img",
    ariaLabel: label,
  });
  const pen = canvas.getContext("2d");
  const low = Math.min(0, least);
  const step = stepFor(Math.max(most, 0) - low || 1, 4);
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
  for (let index = lowest; index <= highest; index++) {
    pen.fillStyle = line;
    pen.fillRect(LEFT, y(index * step), WIDTH - LEFT, 1);
    pen.fillStyle = text;
    pen.fillText(format(index * step), 0, y(index * step) + 4, LEFT - 4);
  }
  ["left", "center", "right"].forEach((align, i) => {
    pen.textAlign = align;
    if (last > first || i === 1)
      pen.fillText(
        clockTime(first + ((last - first) * i) / 2, last - first),
        LEFT + ((WIDTH - LEFT) * i) / 2,
        HEIGHT - 3,
      );
  });
  return { canvas, pen, x, y };
}

// A list of figures, one for each group of rows.
class Figures extends PagedList {
  constructor(id, keyOf, draw) {
    super(id, (key) => draw(this.groups.get(key)), {
      size: FIGURES,
      versionOf: (key) =>
        `${this.groups.get(key).length} ${this.groups.get(key).at(-1).start} ${filterChanges}`,
    });
    this.keyOf = keyOf;
  }

  showRows(rows) {
    this.groups = groupBy(rows, this.keyOf);
    this.show([...this.groups.keys()].sort());
  }
}
