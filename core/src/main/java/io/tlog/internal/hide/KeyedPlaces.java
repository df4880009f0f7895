package io.tlog.internal.hide;

/**
 * Tells from the text before a placeholder whether its argument is a secret key's value. That value
 * usually follows the key's sign at once. In two HTTP headers it has several parts, and a
 * placeholder may be a later one: {@code Authorization: Token {}} and {@code Cookie: a={}; b={}}.
 */
final class KeyedPlaces {
  /** These bound the look back, which is made for each placeholder. */
  private static final int LONGEST_WORD = 40;

  private static final int MOST_COOKIES = 8;

  private static final String BEFORE_A_VALUE = " \t\r\n'\"`\\[(<";

  private KeyedPlaces() {}

  static boolean isSecret(String message, int at, SecretKeys keys) {
    return signBefore(message, at, keys) > 0
        || followsScheme(message, at, keys)
        || isInCookies(message, at, keys);
  }

  /** Returns the index of a secret key's sign if a value at this index is that key's, or -1. */
  private static int signBefore(String message, int at, SecretKeys keys) {
    int sign = KeyedValues.skipBack(message, at, BEFORE_A_VALUE) - 1;
    return sign > 0
            && (message.charAt(sign) == '=' || message.charAt(sign) == ':')
            && KeyedValues.isAfterSecretKey(message, sign, keys)
        ? sign
        : -1;
  }

  /**
   * A scheme is capitalised or is an argument itself, unlike the word in "authorization: denied".
   */
  private static boolean followsScheme(String message, int at, SecretKeys keys) {
    if (at == 0 || message.charAt(at - 1) != ' ') {
      return false;
    }
    int word = startOfWord(message, at - 1);
    int sign = signBefore(message, word, keys);
    if (sign < 0) {
      return false;
    }
    String scheme = message.substring(word, at - 1);
    return scheme.equalsIgnoreCase("bearer")
        || scheme.equalsIgnoreCase("basic")
        || (isHeader("authorization", message, sign)
            && (scheme.equalsIgnoreCase("token") || !Character.isLowerCase(message.charAt(word))));
  }

  private static boolean isInCookies(String message, int at, SecretKeys keys) {
    int value = at > 0 && message.charAt(at - 1) == '"' ? at - 1 : at;
    for (int i = 0; i < MOST_COOKIES && value > 0 && message.charAt(value - 1) == '='; i++) {
      int name = startOfWord(message, value - 1);
      int sign = signBefore(message, name, keys);
      if (sign > 0) {
        return isHeader("cookie", message, sign);
      }
      int semicolon = KeyedValues.skipBack(message, name, " ") - 1;
      if (semicolon < 0 || message.charAt(semicolon) != ';') {
        return false;
      }
      value = startOfWord(message, semicolon);
    }
    return false;
  }

  private static boolean isHeader(String name, String message, int sign) {
    int start = KeyedValues.endOfKey(message, sign) - name.length();
    return message.regionMatches(true, start, name, 0, name.length());
  }

  /** A word may be a placeholder of any of the formats, or contain one. */
  private static int startOfWord(String message, int end) {
    int start = end;
    while (start > 0 && end - start < LONGEST_WORD && isInWord(message.charAt(start - 1))) {
      start--;
    }
    return start;
  }

  private static boolean isInWord(char c) {
    return Character.isLetterOrDigit(c) || "-_.{}%$".indexOf(c) >= 0;
  }
}
