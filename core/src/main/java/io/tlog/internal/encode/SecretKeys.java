package io.tlog.internal.encode;

import java.util.List;
import java.util.function.Predicate;

/**
 * The names of the keys whose values are hidden.
 *
 * <p>Only letters and digits count, in any case, so {@code accessToken} is {@code access_token}. A
 * key also matches if it ends in a name, as {@code db.password} does. A short name must then be a
 * word of its own, so that {@code pin} does not hide {@code spin}.
 */
public final class SecretKeys implements Predicate<String> {
  public static final SecretKeys DEFAULT =
      new SecretKeys(
          List.of(
              "password",
              "passwd",
              "secret",
              "authorization",
              "cookie",
              "api_key",
              "access_token",
              "refresh_token",
              "private_key"));

  private static final int LONGEST_SHORT_NAME = 5;

  private final char[][] names;

  /** A bit for each name's last character, which rules out most keys at once. */
  private final long endings;

  public SecretKeys(List<String> given) {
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

  @Override
  public boolean test(String key) {
    int last = key.length() - 1;
    while (last >= 0 && isSeparator(key.charAt(last))) {
      last--;
    }
    if (last < 0 || (endings & (1L << Character.toLowerCase(key.charAt(last)))) == 0) {
      return false;
    }
    for (char[] name : names) {
      if (endsIn(name, key, last)) {
        return true;
      }
    }
    return false;
  }

  private static boolean endsIn(char[] name, String text, int last) {
    int at = last + 1;
    for (int i = name.length - 1; i >= 0; i--) {
      do {
        at--;
      } while (at >= 0 && isSeparator(text.charAt(at)));
      if (at < 0 || Character.toLowerCase(text.charAt(at)) != name[i]) {
        return false;
      }
    }
    return name.length > LONGEST_SHORT_NAME
        || at == 0
        || isSeparator(text.charAt(at - 1))
        || (Character.isUpperCase(text.charAt(at)) && !Character.isUpperCase(text.charAt(at - 1)));
  }
}
