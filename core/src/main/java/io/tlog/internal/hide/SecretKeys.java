package io.tlog.internal.hide;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The names of the keys whose values are hidden.
 *
 * <p>Only letters and digits count, in any case, so {@code accessToken} is {@code access_token}. A
 * key also matches if it ends in a name, as {@code db.password} does. A short name must then be a
 * word of its own, so that {@code pin} does not hide {@code spin}.
 */
final class SecretKeys {
  private static final List<String> DEFAULT_NAMES =
      List.of(
          "password",
          "passwd",
          "secret",
          "secret_key",
          "secret_access_key",
          "authorization",
          "cookie",
          "api_key",
          "access_token",
          "auth_token",
          "id_token",
          "refresh_token",
          "private_key");

  static final SecretKeys DEFAULT = new SecretKeys(DEFAULT_NAMES);

  private static final int LONGEST_SHORT_NAME = 5;

  /** It begins with a short word, and so must not match {@code invalid_token}. */
  private static final char[] ID_TOKEN = "idtoken".toCharArray();

  private final char[][] names;

  /** A bit for each name's last character, which rules out most keys at once. */
  private final long endings;

  /** The names replace the defaults, unless one of them starts with a plus. */
  static SecretKeys of(List<String> given) {
    List<String> all = new ArrayList<>(given);
    for (String name : given) {
      if (name.strip().startsWith("+")) {
        all.addAll(DEFAULT_NAMES);
        break;
      }
    }
    return new SecretKeys(all);
  }

  private SecretKeys(List<String> given) {
    names = new char[given.size()][];
    long bits = 0;
    for (int i = 0; i < names.length; i++) {
      StringBuilder letters = new StringBuilder();
      for (char c : given.get(i).toCharArray()) {
        if (!isSeparator(c)) {
          letters.append(Character.toLowerCase(c));
        }
      }
      if (letters.isEmpty()) {
        throw new IllegalArgumentException("a secret key's name is empty");
      }
      names[i] = letters.toString().toCharArray();
      bits |= 1L << names[i][names[i].length - 1];
    }
    endings = bits;
  }

  private static boolean isSeparator(char c) {
    return c < 0x80 && !Character.isLetterOrDigit(c);
  }

  boolean test(String key) {
    int end = key.length();
    while (end > 0 && isSeparator(key.charAt(end - 1))) {
      end--;
    }
    return endsAt(key, 0, end);
  }

  /** Whether this part of the text ends in the last character of a name. */
  boolean endsAt(String text, int from, int end) {
    if (end <= from
        || (endings & (1L << Character.toLowerCase(text.charAt(end - 1)))) == 0
        || isSeparator(text.charAt(end - 1))) {
      return false;
    }
    for (char[] name : names) {
      if (endsIn(name, text, from, end)) {
        return true;
      }
    }
    return false;
  }

  private static boolean endsIn(char[] name, String text, int from, int end) {
    int at = end;
    for (int i = name.length - 1; i >= 0; i--) {
      do {
        at--;
      } while (at >= from && isSeparator(text.charAt(at)));
      if (at < from || Character.toLowerCase(text.charAt(at)) != name[i]) {
        return false;
      }
    }
    return (name.length > LONGEST_SHORT_NAME && !Arrays.equals(name, ID_TOKEN))
        || at == from
        || isSeparator(text.charAt(at - 1))
        || (Character.isUpperCase(text.charAt(at)) && !Character.isUpperCase(text.charAt(at - 1)));
  }
}
