// The right side of a condition, as in Operand.java. Its text may be a number, a duration, a level
// or a time, and the value that it meets decides which of those is compared.
const LEVEL_NUMBERS = new Map(
  LEVEL_SPELLINGS.flatMap((names, i) => names.split(" ").map((name) => [name, i - 2])),
);
const NANOS = { ns: 1, us: 1e3, µs: 1e3, ms: 1e6, s: 1e9, m: 60e9, h: 3600e9, d: 86400e9 };

const parseLevel = (text) =>
  LEVEL_NUMBERS.get(
    text
      .trim()
      .toLowerCase()
      .replace(/[+-]\d+$/, ""),
  );

function levelIn(value) {
  if (value.g === "level") return Math.max(-2, Math.min(3, Number(value.j)));
  return isString(value) ? parseLevel(textOf(value)) : undefined;
}

// The scales of tlog, of pino and Bunyan, and of Logback.
function levelOfNumber(count) {
  if (count >= -2 && count <= 3) return count;
  if (count >= 10 && count <= 60) return Math.floor(count / 10) - 3;
  return count >= 5000 && count <= 50000 ? Math.floor(count / 10000) - 2 : undefined;
}

// A long id would lose its last digits as a double.
function parseNumber(text) {
  if (!/^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d{1,9})?$/.test(text)) return undefined;
  return text.length > 15 && /^-?\d+$/.test(text) ? BigInt(text) : Number(text);
}

function parseNanos(text) {
  const parts = /^(\d{1,12}(?:\.\d{1,9})?) ?(ns|us|µs|ms|s|m|h|d)$/.exec(text.toLowerCase());
  return parts ? Math.round(parts[1] * NANOS[parts[2]]) : undefined;
}

// The page shows times in UTC, so that is the zone of a time that names none.
function parseTime(text) {
  const parts =
    /^(\d{4})[-/](\d\d)[-/](\d\d)[ _T](\d\d:\d\d(?::\d\d)?)(?:[.,](\d+))? ?(?:Z|UTC|([+-]\d\d):?(\d\d))?$/i.exec(
      text.trim(),
    );
  if (!parts) return undefined;
  const [, year, month, day, clock, fraction = "0", hours = "+00", minutes = "00"] = parts;
  const millis = Date.parse(`${year}-${month}-${day}T${clock}${hours}:${minutes}`);
  return Number.isNaN(millis)
    ? undefined
    : millis * 1e3 + Number(fraction.padEnd(6, "0").slice(0, 6));
}

function parseTimeArgument(text) {
  if (/^\d\d?:/.test(text))
    return parseTime(`${isoTime(Date.now() * 1e3).slice(0, 11)}${text.replace(/^\d:/, "0$&")}`);
  return parseTime(text.includes(":") ? text : `${text}T00:00`);
}

// Only one of seconds, milliseconds, microseconds and nanoseconds puts it between 1973 and 2255.
const timeOfEpoch = (count) =>
  [1e6, 1e3, 1, 1e-3].map((unit) => Number(count) * unit).find((at) => at >= 1e14 && at < 9e15);

// NaN if either is missing, which makes every comparison of the result false.
const compare = (a, b) => (a === undefined || b === undefined ? NaN : a < b ? -1 : a > b ? 1 : 0);

class Operand {
  constructor(text) {
    this.text = text;
    this.number = parseNumber(text.replace(/^(-?)\./, (_, sign) => `${sign}0.`));
    this.nanos = parseNanos(text);
    this.level = parseLevel(text);
    this.time = parseTimeArgument(text);
  }

  get isOrdered() {
    return (this.number ?? this.nanos ?? this.level ?? this.time) !== undefined;
  }

  // A list equals it if any element does.
  isEqualTo(value) {
    if (textOf(value) === this.text) return true;
    if (isString(value)) return this.text[0] === '"' && JSON.stringify(textOf(value)) === this.text;
    return (
      value.c === this.text ||
      this.order(value) === 0 ||
      Boolean(value.e?.some((element) => this.isEqualTo(element)))
    );
  }

  // The sign of the value minus this, or NaN.
  order(value) {
    if (this.level !== undefined) return compare(levelIn(value), this.level);
    if (Number.isInteger(this.number) && value.g === "level")
      return compare(levelIn(value), levelOfNumber(this.number));
    const at =
      this.number !== undefined && value.g === "time" ? timeOfEpoch(this.number) : this.time;
    if (at !== undefined) return compare(value.micros ?? parseTime(textOf(value)), at);
    const own = this.number ?? this.nanos;
    if (own === undefined) return NaN;
    const other = isString(value)
      ? (parseNumber(textOf(value)) ?? parseNanos(textOf(value)))
      : parseNumber(value.j ?? "");
    return compare(other, own);
  }
}
