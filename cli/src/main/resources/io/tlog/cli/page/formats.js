// Times, durations and numbers as text, and the steps of axes. Times are in microseconds.
const [SECOND, MINUTE, HOUR, DAY] = [1e6, 60e6, 3600e6, 86400e6];
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const isoTime = (micros) => new Date(micros / 1e3).toISOString();
const time = (micros) => (micros ? isoTime(micros).replace("T", " ") : "");
const rounded = (value, digits) => Number(value.toPrecision(digits));
const shortened = (text, most = 200) => (text.length > most ? `${text.slice(0, most)}…` : text);

// The time without what the others in a range of that length share, or what is too fine for it.
function clockTime(micros, length) {
  const [from, to] = length > DAY ? [5, 16] : length > 10 * SECOND ? [11, 19] : [11, 23];
  return isoTime(micros).replace("T", " ").slice(from, to);
}

function duration(micros) {
  const near = rounded(micros, 3);
  if (near < MINUTE) {
    const [unit, size] = near < 1e3 ? ["µs", 1] : near < SECOND ? ["ms", 1e3] : ["s", SECOND];
    return micros ? `${rounded(near / size, 3)} ${unit}` : "0";
  }
  const [large, small, size, parts] =
    micros < HOUR - SECOND / 2
      ? ["min", "s", SECOND, 60]
      : micros < DAY - MINUTE / 2
        ? ["h", "min", MINUTE, 60]
        : ["d", "h", HOUR, 24];
  const count = Math.round(micros / size);
  return `${Math.floor(count / parts)} ${large}${count % parts ? ` ${count % parts} ${small}` : ""}`;
}

// A whole number keeps every digit, and any other gets six.
function number(value) {
  if (!Number.isFinite(value)) return "-";
  const digits =
    Math.abs(value) < 1e6 ? { maximumSignificantDigits: 6 } : { maximumFractionDigits: 0 };
  return (value || 0).toLocaleString("en", digits);
}

// A label for an axis. It has SI's prefixes, because English's B for a billion reads as bytes.
function tick(value, unit) {
  const isBytes = /^(By|bytes?)$/i.test(unit);
  const size = Math.abs(value);
  if (size >= 1e21 || (size && size < 1e-4)) return rounded(value, 3).toExponential();
  const power = size < (isBytes ? 1e3 : 1e4) ? 0 : Math.floor(Math.log10(size) / 3);
  const suffix = `${power ? "kMGTPE"[power - 1] : ""}${isBytes ? "B" : ""}`;
  return `${rounded(value / 1000 ** power, 4)}${isBytes ? " " : ""}${suffix}`;
}

// The step of 1, 2 or 5 times a power of ten that cuts a length into about so many parts.
function stepOf(length, parts) {
  const power = 10 ** Math.floor(Math.log10(length / parts));
  return power * [1, 2, 5, 10].find((factor) => power * factor * parts >= length * 0.999);
}

const CLOCK_STEPS = [
  ...[10, 15, 30].map((count) => count * SECOND),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12, 24].map((count) => count * HOUR),
];

// The same for a length of time, whose round numbers are those of a clock.
function timeStepOf(length, parts) {
  if (length <= 5 * SECOND * parts) return stepOf(length, parts);
  return CLOCK_STEPS.find((step) => step * parts >= length) ?? DAY * stepOf(length / DAY, parts);
}
