package io.tlog.internal.hide;

import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Date;
import java.util.Formattable;
import java.util.Formatter;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A format and its arguments, made safe to hand to the JDK's formatters. An argument that follows a
 * secret key is replaced, and its place in the format becomes one for plain text. An object that
 * would be printed by its {@code toString} is replaced by {@linkplain Hiding#print that text}.
 */
public final class FormatCall {
  /** The groups are the index, the flags and the conversion. */
  private static final Pattern SPECIFIER =
      Pattern.compile("%(?:(\\d{1,9})\\$)?([-#+ 0,(<]*+)\\d*+(?:\\.\\d++)?([tT]?[a-zA-Z%])");

  private static final Pattern ELEMENT = Pattern.compile("\\{(\\d{1,9})(?:,[^{}]*+)?}");

  private final Hiding hiding;
  private final @Nullable Object[] arguments;
  private String format;

  /** Where a format uses an argument, and what it would say there for plain text. */
  private record Use(int start, int end, int argument, String asText, boolean prints) {}

  private FormatCall(String format, @Nullable Object @Nullable [] arguments, Hiding hiding) {
    this.format = format;
    this.hiding = hiding;
    this.arguments =
        arguments == null
            ? new Object[1]
            : Arrays.copyOf(arguments, arguments.length, Object[].class);
  }

  /** For {@link String#format}. It calls no code of the user's yet. */
  public static FormatCall ofPrintf(
      String format, @Nullable Object @Nullable [] arguments, Hiding hiding) {
    FormatCall call = new FormatCall(format, arguments, hiding);
    if (hasSecretKey(format, '%', hiding)) {
      call.hideKeyed(specifiers(format));
    }
    return call;
  }

  /** For {@link MessageFormat}. */
  public static FormatCall ofMessageFormat(
      String format, @Nullable Object[] arguments, Hiding hiding) {
    FormatCall call = new FormatCall(format, arguments, hiding);
    if (hasSecretKey(format, '{', hiding)) {
      call.hideKeyed(elements(format));
    }
    return call;
  }

  private static boolean hasSecretKey(String format, char opening, Hiding hiding) {
    for (int at = format.indexOf(opening); at >= 0; at = format.indexOf(opening, at + 1)) {
      if (hiding.followsSecretKey(format, at)) {
        return true;
      }
    }
    return false;
  }

  private static List<Use> specifiers(String format) {
    List<Use> uses = new ArrayList<>();
    int next = 0;
    int last = -1;
    for (Matcher found = SPECIFIER.matcher(format); found.find(); ) {
      String conversion = found.group(3);
      if (!conversion.equals("%") && !conversion.equals("n")) {
        boolean again = found.group(2).contains("<");
        String index = found.group(1);
        last = again ? last : index != null ? Integer.parseInt(index) - 1 : next++;
        String asText = again ? "%<s" : index != null ? "%" + index + "$s" : "%s";
        uses.add(
            new Use(found.start(), found.end(), last, asText, conversion.equalsIgnoreCase("s")));
      }
    }
    return uses;
  }

  private static List<Use> elements(String format) {
    List<Use> uses = new ArrayList<>();
    for (Matcher found = ELEMENT.matcher(format); found.find(); ) {
      uses.add(
          new Use(
              found.start(),
              found.end(),
              Integer.parseInt(found.group(1)),
              "{" + found.group(1) + "}",
              true));
    }
    return uses;
  }

  private void hideKeyed(List<Use> uses) {
    boolean[] secret = new boolean[arguments.length];
    for (Use use : uses) {
      if (isGiven(use)
          && !(arguments[use.argument] instanceof Boolean)
          && hiding.followsSecretKey(format, use.start)) {
        secret[use.argument] = true;
      }
    }
    StringBuilder edited = new StringBuilder();
    int copied = 0;
    for (Use use : uses) {
      if (isGiven(use) && secret[use.argument]) {
        arguments[use.argument] = Hiding.HIDDEN;
        edited.append(format, copied, use.start).append(use.asText);
        copied = use.end;
      }
    }
    format = edited.append(format, copied, format.length()).toString();
  }

  private boolean isGiven(Use use) {
    return use.argument >= 0 && use.argument < arguments.length;
  }

  public String format() {
    return format;
  }

  /**
   * Returns the arguments without those that follow a secret key, to show when formatting fails.
   */
  public @Nullable Object[] arguments() {
    return arguments;
  }

  /** Formats as {@link String#format} does, and throws what that throws. */
  public String printf() {
    return String.format(Locale.ROOT, format, printed(FormatCall::specifiers));
  }

  /**
   * Returns the arguments for a {@link MessageFormat}. It throws what a {@code toString} throws.
   */
  public @Nullable Object[] forMessageFormat() {
    return printed(FormatCall::elements);
  }

  private @Nullable Object[] printed(Function<String, List<Use>> parser) {
    boolean plain = true;
    for (Object argument : arguments) {
      plain &= isPlain(argument);
    }
    if (plain) {
      return arguments;
    }
    @Nullable Object[] printed = arguments.clone();
    for (Use use : parser.apply(format)) {
      Object argument = use.prints && isGiven(use) ? printed[use.argument] : null;
      if (argument != null && !isPlain(argument)) {
        printed[use.argument] =
            argument instanceof Formattable own ? new Searched(own) : hiding.print(argument);
      }
    }
    return printed;
  }

  /** These have no keys in their text, and have conversions of their own. */
  private static boolean isPlain(@Nullable Object argument) {
    return argument == null
        || argument instanceof String
        || argument instanceof Number
        || argument instanceof Boolean
        || argument instanceof Character
        || argument instanceof Searched
        || argument instanceof Date
        || argument instanceof Calendar
        || argument instanceof TemporalAccessor;
  }

  /** An object that formats itself, with its text searched afterwards. */
  private final class Searched implements Formattable {
    private final Formattable original;

    Searched(Formattable original) {
      this.original = original;
    }

    @Override
    public void formatTo(Formatter formatter, int flags, int width, int precision) {
      StringBuilder text = new StringBuilder();
      original.formatTo(new Formatter(text, formatter.locale()), flags, width, precision);
      formatter.format("%s", hiding.withoutKeyedValues(text.toString()));
    }

    @Override
    public String toString() {
      return hiding.print(original);
    }
  }
}
