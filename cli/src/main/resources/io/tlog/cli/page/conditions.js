// The search box: words, and the conditions of Where.java. The tests run where-cases.txt against both.
const OPERATOR = "!=|>=|<=|=|>|<|~";
const QUOTED = String.raw`"(?:\\.|[^"\\])*"|'[^']*'`;
const NAME = String.raw`[\p{L}\p{N}_@$][\p{L}\p{N}_@$./-]*`;

// A condition has spaces on both sides of its operator or on neither, so "a <b" is two words.
const TERMS = new RegExp(
  String.raw`(${NAME})(?:\s+(${OPERATOR})=?\s+|(!~|${OPERATOR}))([=~]?(?:${QUOTED})(?!\S)|\S*)|(${QUOTED})(?!\S)|\S+`,
  "gu",
);

class SearchMistake extends Error {}

const unquoted = (text) => (/^(".*"|'.*')$/s.test(text) ? text.slice(1, -1) : text);
const literally = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

// Java's flags at the start, quotations and anchors have other spellings here.
function regexOf(expression) {
  const [, flags = "", rest] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(expression);
  const source = rest.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (found, quoted) =>
    quoted === undefined
      ? ({ "\\A": "^", "\\z": "$", "\\Z": "$" }[found] ?? found)
      : literally(quoted),
  );
  try {
    return new RegExp(source, flags + (/\\p\{/i.test(source) ? "u" : ""));
  } catch {
    throw new SearchMistake(`${expression} is not a regular expression that this browser knows.`);
  }
}

function matching(expression) {
  const patterns = [...new Set([expression, unquoted(expression)])].map(regexOf);
  return (value) => patterns.some((pattern) => pattern.test(textOf(value)));
}

const plainOf = (text) => unquoted(text.replace(/^=(?=.)/, ""));

// The value counts as it is written, and also without quotes or the second sign of ==.
function equalTo(name, text) {
  if (/^[<>]\d/.test(text)) throw new SearchMistake(`Write >= or <= after ${name}.`);
  const plain = plainOf(text);
  const isShortId = /^[0-9a-f]{16}$/i.test(plain) && /trace/i.test(name);
  const operands = [...new Set([text, plain, isShortId ? plain.padStart(32, "0") : plain])].map(
    (each) => new Operand(each),
  );
  // Prometheus and Loki write a regular expression with =~.
  const matches = /^~[^/\\]/.test(text) && matching(text.slice(1));
  return (value) => operands.some((each) => each.isEqualTo(value)) || (matches && matches(value));
}

function ordered(name, operator, text) {
  const operand = new Operand(unquoted(text));
  if (!operand.isOrdered)
    throw new SearchMistake(`${name}${operator} needs a number, a duration, a level or a time.`);
  const sign = operator[0] === ">" ? 1 : -1;
  return (value) => {
    const order = operand.order(value);
    return order === sign || (order === 0 && operator.endsWith("="));
  };
}

// An id of 64 bits is written without the zeros that fill its first half.
const hasPrefix = (id, prefix) =>
  id.startsWith(prefix) || (id.startsWith(prefix, 16) && /^0{16}/.test(id));

// A span meets a condition if its start or its finish does.
function conditionOf(name, operator, text) {
  if (operator === "!~") throw new SearchMistake("The operators are = != > >= < <= and ~.");
  const isEquality = operator === "=" || operator === "!=";
  const test = isEquality
    ? equalTo(name, text)
    : operator === "~"
      ? matching(text)
      : ordered(name, operator, text);
  const prefix = plainOf(text).replaceAll("-", "").toLowerCase();
  const idOf = isEquality && /^[0-9a-f]{1,32}$/.test(prefix) && PRINTED_IDS.get(name);
  const lookup = lookupOf(name);
  const condition = { name, sawKey: false };
  const isMetBy = (row, fields, isFinish) => {
    const value = lookup(row, fields, isFinish);
    const id = idOf && idOf(row);
    if (value === undefined && !id) return false;
    condition.sawKey = true;
    return value === undefined ? hasPrefix(id, prefix) : test(value);
  };
  condition.admits = (row) => {
    const finish = row.id ? row.fields.indexOf(PART) : -1;
    const isMet =
      finish < 0
        ? isMetBy(row, row.fields, false)
        : isMetBy(row, row.fields.slice(0, finish), false) ||
          isMetBy(row, row.fields.slice(finish + 1), true);
    return isMet !== (operator === "!=");
  };
  return condition;
}

// A word is looked for in all that the row shows, in any case.
function wordTest(word) {
  const pattern = new RegExp(literally(word).replaceAll("=", `[=${VALUE}]`), "i");
  const isIn = (fields) => pattern.test(fields) && pattern.test(shownText(fields));
  const id = /^[0-9a-f]{6,32}$/i.test(word) && word.toLowerCase();
  const inLabels = perSource((source) => isIn(source.labels));
  return (row) =>
    inLabels(row.source) ||
    pattern.test(row.name) ||
    isIn(row.fields) ||
    Boolean(id && (hasPrefix(traceIdOf(row) ?? "", id) || row.id === id));
}

function parseSearch(search) {
  const terms = [...search.matchAll(TERMS)];
  const [conditions, words] = [[], []];
  terms.forEach(([whole, name, spaced, operator, text, phrase], i) => {
    if (name) conditions.push(conditionOf(name, spaced ?? operator, text));
    else if (/^(and|or|&&|\|\|)$/i.test(whole) && terms[i - 1]?.[1] && terms[i + 1]?.[1])
      throw new SearchMistake(`Leave out "${whole}": every condition has to hold.`);
    else words.push(wordTest(phrase ? unquoted(phrase) : whole));
  });
  return { conditions, words };
}
