package io.tlog.internal.encode;

import java.util.List;
import java.util.function.Predicate;

/** The names of the keys whose values are hidden. */
public final class SecretKeys implements Predicate<String> {
  public static final SecretKeys DEFAULT =
      new SecretKeys(
          List.of(
              "password",
              "passwd",
              "secret",
              "authorization",
              "cookie",
              "set-cookie",
              "api_key",
              "apikey",
              "access_token",
              "refresh_token",
              "client_secret",
              "private_key"));

  private final String[] names;

  /** A bit for each name's length and first letter, which rules out most keys at once. */
  private final long shapes;

  public SecretKeys(List<String> names) {
    this.names = names.toArray(new String[0]);
    long bits = 0;
    for (String name : names) {
      if (name.isBlank()) {
        throw new IllegalArgumentException("a secret key's name is empty");
      }
      bits |= name.charAt(0) < 0x80 ? shape(name) : -1;
    }
    shapes = bits;
  }

  private static long shape(String key) {
    return 1L << (key.length() * 11 + (key.charAt(0) & 31));
  }

  @Override
  public boolean test(String key) {
    return !key.isEmpty() && (shapes & shape(key)) != 0 && search(key);
  }

  private boolean search(String key) {
    for (String name : names) {
      if (name.equalsIgnoreCase(key)) {
        return true;
      }
    }
    return false;
  }
}
