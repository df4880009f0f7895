package io.tlog.cli.select;

import io.tlog.cli.keys.Lookup;
import io.tlog.cli.keys.Value;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One {@code --where}: a key alone, or a key, an operator and a value. The page's conditions.js
 * does the same, and the tests run where-cases.txt against both.
 */
final class Where implements Condition {
  private static final Pattern FORM = Pattern.compile("(?s)(.*?)(!=|>=|<=|=|>|<|~)(.*)");

  /** What would be a value that never matches, but is surely a slip. */
  private static final Pattern SLIP =
      Pattern.compile("(?is)[<>]\\s*\\d.*|.*\\s(and|or|&&|\\|\\|)\\s+[\\w.]+\\s*(!=|[=<>~]).*");

  private static final Map<String, Key> PRINTED_IDS =
      Map.of("trace", Key.TRACE, "span", Key.SPAN, "parent", Key.PARENT);

  private final String text;
  final Lookup key;
  private final String operator;
  private final Predicate<Value> test;

  /**
   * Set for the start of an id, as the console prints it. It counts where an event has no such
   * field.
   */
  private @Nullable Predicate<EventView> hasId;

  private @Nullable Operand bound;
  private boolean sawKey;
  private boolean compared;

  Where(String text) {
    this.text = text;
    Matcher parts = FORM.matcher(text);
    boolean bare = !parts.matches();
    String name = bare ? text : parts.group(1);
    operator = bare ? "" : parts.group(2);
    if (name.isBlank() || name.endsWith("!") || (bare && !name.strip().matches("[^\\s!]+"))) {
      throw mistake(
          "is not a key, or a key, an operator and a value; the operators are = != > >= < <= ~");
    }
    key = new Lookup(name.strip());
    String value =
        bare ? "" : name.equals(name.stripTrailing()) ? parts.group(3) : parts.group(3).strip();
    test =
        switch (operator) {
          case "" -> found -> !Cbor.isNothing(found.bytes(), found.untagged());
          case "=", "!=" -> equalTo(value);
          case "~" -> matching(value);
          default -> ordered(unquoted(value.strip()));
        };
  }

  private IllegalArgumentException mistake(String what) {
    return new IllegalArgumentException("--where " + Text.quote(text) + " " + what);
  }

  private static String unquoted(String value) {
    return value.matches("(?s)\".*\"|'.*'") ? value.substring(1, value.length() - 1) : value;
  }

  /**
   * The value counts as it is written, and also without quotes, spaces or the second sign of ==.
   */
  private Predicate<Value> equalTo(String value) {
    if (SLIP.matcher(value).matches()) {
      throw mistake(
          "is not understood: write >= or <=, give one --where for each condition, or put the value in double quotes");
    }
    String plain = unquoted(value.replaceFirst("^=(?=.)", "").strip());
    Key id = PRINTED_IDS.get(key.name);
    String digits = Text.keyword(plain).replace("-", "");
    if (id != null && digits.matches("[0-9a-f]{1,32}")) {
      hasId =
          id == Key.TRACE
              ? Selection.inTrace(plain)
              : event ->
                  event.has(id) && HexFormat.of().toHexDigits(event.high(id)).startsWith(digits);
    }
    boolean shortTraceId =
        plain.matches("\\p{XDigit}{16}") && Text.keyword(key.name).contains("trace");
    Predicate<Value> equal =
        Stream.of(value, plain, shortTraceId ? "0".repeat(16) + plain : plain)
            .distinct()
            .map(Operand::new)
            .<Predicate<Value>>map(operand -> operand::isEqualTo)
            .reduce(Predicate::or)
            .orElseThrow();
    // Prometheus and Loki write a regular expression with =~.
    return value.matches("~[^/\\\\].*") ? equal.or(matching(value.substring(1))) : equal;
  }

  private Predicate<Value> matching(String expression) {
    try {
      List<Pattern> patterns =
          Stream.of(expression, unquoted(expression)).distinct().map(Pattern::compile).toList();
      return found -> patterns.stream().anyMatch(pattern -> isFound(pattern, found.text()));
    } catch (PatternSyntaxException e) {
      throw mistake("has a bad regular expression: " + e.getDescription());
    }
  }

  private boolean isFound(Pattern pattern, String value) {
    try {
      return pattern.matcher(value).find();
    } catch (StackOverflowError e) {
      throw mistake(
          "repeats a group too often for a long value; write (?s).* in place of a group such as (.|\\n)*");
    }
  }

  private Predicate<Value> ordered(String value) {
    Operand operand = new Operand(value);
    if (operand.kind().isEmpty()) {
      throw mistake("needs a number, a duration, a level or a time after " + operator);
    }
    bound = operand;
    boolean greater = operator.startsWith(">");
    boolean orEqual = operator.endsWith("=");
    return found -> {
      int order = operand.order(found);
      compared |= order != Operand.INCOMPARABLE;
      return order == 0 ? orEqual : order != Operand.INCOMPARABLE && (order > 0) == greater;
    };
  }

  @Override
  public boolean isMetBy(EventView event) {
    Value found = key.in(event, test);
    return found != null ? test.test(found) : hasId != null && hasId.test(event);
  }

  @Override
  public boolean isNegated() {
    return operator.equals("!=");
  }

  @Override
  public void survey(EventView event) {
    sawKey |= hasId != null && event.has(event.traceKey());
    Value found = !sawKey || (bound != null && !compared) ? key.in(event) : null;
    if (found != null) {
      sawKey = true;
      compared |= bound != null && bound.order(found) != Operand.INCOMPARABLE;
    }
  }

  @Override
  public String doubt() {
    if (!sawKey) {
      return "no event has the key " + Text.quote(key.name);
    }
    if (bound != null && !compared) {
      return "no value of " + Text.quote(key.name) + " is a " + bound.kind();
    }
    return bound != null && bound.assumedNanos
        ? "--where "
            + Text.quote(text)
            + " compares a duration with a plain number, which is read as nanoseconds"
        : "";
  }
}
