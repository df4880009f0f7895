package io.tlog.internal.hide;

/**
 * Finds the values of secret keys in an object's text, in one pass: {@code password=x}, {@code
 * password: x} and {@code "password":"x"}.
 *
 * <p>Text does not say where a value ends. It is taken to end at its closing quote, at the next
 * key, or at the bracket that closes the object. In doubt more is hidden, up to the end of the
 * text.
 */
final class KeyedValues {
  /** Bounds each look ahead and each look back, which keeps the pass linear. */
  private static final int LONGEST_KEY = 80;

  private static final int MOST_PADDING = 4;
  private static final String OPENERS = "([{";
  private static final String CLOSERS = ")]}";

  private final Edit edit;
  private final String text;
  private final int limit;

  private KeyedValues(Edit edit, int limit) {
    this.edit = edit;
    this.limit = limit;
    text = edit.text;
  }

  static boolean anyIn(String text, SecretKeys keys) {
    return nextSign(text, 0, text.length(), keys) >= 0;
  }

  /** Hides the values whose keys are in this part of the text. */
  static void hide(Edit edit, int from, int to, SecretKeys keys) {
    KeyedValues values = new KeyedValues(edit, to);
    for (int sign = nextSign(edit.text, from, to, keys);
        sign >= 0;
        sign = nextSign(edit.text, Math.max(sign + 1, edit.done()), to, keys)) {
      values.hideAfter(sign);
    }
  }

  /** Returns the index of the next equals sign or colon that follows a secret key, or -1. */
  private static int nextSign(String text, int from, int to, SecretKeys keys) {
    for (int i = Math.max(1, from); i < to; i++) {
      char c = text.charAt(i);
      if ((c == '=' || (c == ':' && isPairColon(text, i))) && isAfterSecretKey(text, i, keys)) {
        return i;
      }
    }
    return -1;
  }

  /** A bare colon also joins the parts of a name, as in {@code arn:aws:secret:db}. */
  private static boolean isPairColon(String text, int colon) {
    return isQuote(text.charAt(colon - 1))
        || (colon + 1 < text.length() && " \t'\"[".indexOf(text.charAt(colon + 1)) >= 0);
  }

  static boolean isAfterSecretKey(String text, int sign, SecretKeys keys) {
    int end = endOfKey(text, sign);
    return keys.endsAt(text, Math.max(0, end - LONGEST_KEY), end);
  }

  static int endOfKey(String text, int sign) {
    return skipBack(text, sign, " \t'\"\\]");
  }

  static int skipBack(String text, int end, String padding) {
    int at = end;
    while (at > 0 && end - at < MOST_PADDING && padding.indexOf(text.charAt(at - 1)) >= 0) {
      at--;
    }
    return at;
  }

  private void hideAfter(int sign) {
    int start = sign + 1;
    while (start < limit && (text.charAt(start) == ' ' || text.charAt(start) == '\t')) {
      start++;
    }
    if (text.startsWith(Hiding.HIDDEN, start)) {
      return;
    }
    if (start < limit && isQuote(text.charAt(start))) {
      edit.hide(start + 1, closingQuote(start));
      return;
    }
    int end = endOfBare(start, separatorsBefore(sign));
    while (end > start && Character.isWhitespace(text.charAt(end - 1))) {
      end--;
    }
    if (end > start && !isBoolean(start, end)) {
      edit.hide(start, end);
    }
  }

  private boolean isBoolean(int start, int end) {
    int after =
        text.startsWith("true", start)
            ? start + 4
            : text.startsWith("false", start) ? start + 5 : -1;
    return after == end || (after > 0 && edit.at(after) == ' ' && isKeyAt(after));
  }

  /**
   * A quote inside the value may not be escaped, so it closes the value only before a separator.
   */
  private int closingQuote(int open) {
    char quote = text.charAt(open);
    for (int i = open + 1; i < limit; i++) {
      char c = text.charAt(i);
      if (c == '\\') {
        i++;
      } else if (c == quote && (i + 1 == limit || closesObject(i + 1) || isBeforeKey(i + 1))) {
        return i;
      }
    }
    return limit;
  }

  private boolean isBeforeKey(int at) {
    char c = edit.at(at);
    return (",;&".indexOf(c) >= 0 || Character.isWhitespace(c)) && isKeyAt(at + 1);
  }

  /**
   * Returns what may end the value: the separator that stands before its key. So a cookie's own
   * semicolons do not end it in a list that is made with commas.
   */
  private String separatorsBefore(int sign) {
    for (int i = sign - 1; i >= 0 && sign - i < LONGEST_KEY; i--) {
      char c = text.charAt(i);
      if (c == ',' || OPENERS.indexOf(c) >= 0) {
        return ",\n";
      } else if (c == '?' || c == '&') {
        return "&,\n";
      } else if (c == ';' || c == '\n') {
        return c + "\n";
      }
    }
    return ",;&\n";
  }

  private int endOfBare(int start, String separators) {
    int depth = 0;
    boolean quoted = false;
    for (int i = start; i < limit; i++) {
      char c = text.charAt(i);
      if (depth > 0 && (quoted || c == '"')) {
        quoted ^= c == '"';
        i += c == '\\' ? 1 : 0;
      } else if (OPENERS.indexOf(c) >= 0) {
        depth++;
      } else if (depth > 0) {
        depth -= CLOSERS.indexOf(c) >= 0 ? 1 : 0;
      } else if (closesObject(i) || (separators.indexOf(c) >= 0 && isKeyAt(i + 1))) {
        return i;
      }
    }
    return limit;
  }

  /** Whether only closing brackets stand between here and the end, or the next element. */
  private boolean closesObject(int at) {
    int i = at;
    boolean closed = false;
    for (;
        i - at < LONGEST_KEY
            && (CLOSERS.indexOf(edit.at(i)) >= 0 || Character.isWhitespace(edit.at(i)));
        i++) {
      closed |= CLOSERS.indexOf(edit.at(i)) >= 0;
    }
    return closed
        && (i == text.length() || (edit.at(i) == ',' && " \r\n\"{[".indexOf(edit.at(i + 1)) >= 0));
  }

  private boolean isKeyAt(int at) {
    int i = at;
    while (i - at < LONGEST_KEY && (Character.isWhitespace(edit.at(i)) || isQuoting(edit.at(i)))) {
      i++;
    }
    int name = i;
    while (i - name < LONGEST_KEY
        && (Character.isLetterOrDigit(edit.at(i)) || "_-.$".indexOf(edit.at(i)) >= 0)) {
      i++;
    }
    int end = i;
    while (i - end < MOST_PADDING && (edit.at(i) == ' ' || isQuoting(edit.at(i)))) {
      i++;
    }
    // An equals sign before another, or at a line's end, is the padding of Base64.
    return end > name
        && isQuote(edit.at(name - 1)) == isQuoting(edit.at(end))
        && (edit.at(i) == '='
            ? "=\r\n\0".indexOf(edit.at(i + 1)) < 0
            : edit.at(i) == ':' && isPairColon(text, i));
  }

  private static boolean isQuote(char c) {
    return c == '"' || c == '\'';
  }

  /** JSON inside a string has a backslash before each quote. */
  private static boolean isQuoting(char c) {
    return isQuote(c) || c == '\\';
  }
}
