package io.tlog.internal.encode;

import io.tlog.internal.hide.Hiding;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Fills each {@code {}} of a message as SLF4J does, but hides secrets. A backslash before one keeps
 * it as text.
 */
public final class Placeholders {
  private Placeholders() {}

  /** Returns how many arguments are for the message: all but a last one that is a throwable. */
  public static int forMessage(@Nullable Object[] arguments) {
    return arguments.length > 0 && arguments[arguments.length - 1] instanceof Throwable
        ? arguments.length - 1
        : arguments.length;
  }

  /** Whether there is a placeholder for each argument, with or without a last throwable. */
  public static boolean match(String message, @Nullable Object[] arguments) {
    int count = 0;
    for (int at = message.indexOf("{}"); at >= 0; at = message.indexOf("{}", at + 2)) {
      count += backslashesBefore(message, at) == 1 ? 0 : 1;
    }
    return count > 0 && (count == arguments.length || count == forMessage(arguments));
  }

  private static int backslashesBefore(String message, int at) {
    return at < 1 || message.charAt(at - 1) != '\\'
        ? 0
        : at < 2 || message.charAt(at - 2) != '\\' ? 1 : 2;
  }

  /**
   * Fills the message from the first {@code count} arguments. What follows the last is left as it
   * is.
   */
  public static String fill(
      String message, @Nullable Object[] arguments, int count, Hiding hiding) {
    return fill(message, arguments, count, hiding, null);
  }

  /** The same, for a caller that may know already which placeholders follow a secret key. */
  static String fill(
      String message,
      @Nullable Object[] arguments,
      int count,
      Hiding hiding,
      boolean @Nullable [] known) {
    StringBuilder text = new StringBuilder(message.length() + 16 * count);
    int copied = 0;
    int used = 0;
    for (int at = message.indexOf("{}");
        at >= 0 && used < count;
        at = message.indexOf("{}", copied)) {
      int backslashes = backslashesBefore(message, at);
      text.append(message, copied, backslashes == 0 ? at : at - 1);
      copied = at + 2;
      if (backslashes == 1) {
        text.append("{}");
      } else {
        boolean secret = known != null ? known[used] : hiding.followsSecretKey(message, at);
        Object argument = arguments[used++];
        append(secret ? hidden(argument) : argument, List.of(), hiding, text);
      }
    }
    return text.append(message, copied, message.length()).toString();
  }

  /** Returns what stands for an argument that follows a secret key. */
  static Object hidden(@Nullable Object argument) {
    return argument instanceof Boolean ? argument : Hiding.HIDDEN;
  }

  /** Returns one argument as a placeholder shows it. */
  static String print(@Nullable Object argument, Hiding hiding) {
    StringBuilder text = new StringBuilder();
    append(argument, List.of(), hiding, text);
    return text.toString();
  }

  private static void append(
      @Nullable Object value, List<Object> enclosing, Hiding hiding, StringBuilder text) {
    if (value == null) {
      text.append("null");
    } else if (value instanceof String string) {
      text.append(string);
    } else if (value instanceof Integer || value instanceof Long) {
      text.append(((Number) value).longValue());
    } else if (!value.getClass().isArray()) {
      try {
        text.append(hiding.print(value));
      } catch (Throwable e) {
        text.append("[FAILED toString()]");
      }
    } else if (enclosing.contains(value)) {
      text.append("[...]");
    } else {
      List<Object> path = new ArrayList<>(enclosing);
      path.add(value);
      text.append('[');
      for (int i = 0; i < Array.getLength(value); i++) {
        append(Array.get(value, i), path, hiding, text.append(i == 0 ? "" : ", "));
      }
      text.append(']');
    }
  }
}
