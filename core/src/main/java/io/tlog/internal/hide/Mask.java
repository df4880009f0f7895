package io.tlog.internal.hide;

import io.tlog.internal.support.Text;
import java.net.URL;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The built-in masks, in the order in which they apply. A URL's password goes before addresses, or
 * {@code secret@db.example.com} would be taken for one, and the host would be lost.
 *
 * <p>Each is a hand-written scan that takes linear time and allocates nothing unless it finds a
 * value. Regular expressions would cost more than the rest of a log call.
 */
enum Mask {
  URL,
  TOKEN,
  EMAIL,
  CARD;

  static List<Mask> named(List<String> names) {
    Set<Mask> chosen = EnumSet.noneOf(Mask.class);
    for (String name : names) {
      chosen.add(
          valueOf(Text.oneOf(name, "email", "card", "token", "url").toUpperCase(Locale.ROOT)));
    }
    return List.copyOf(chosen);
  }

  String apply(String text, SecretKeys keys) {
    return switch (this) {
      case URL -> UrlPasswords.hideIn(text, keys);
      case TOKEN -> Tokens.hideIn(text);
      case EMAIL -> EmailAddresses.hideIn(text);
      case CARD -> CardNumbers.hideIn(text);
    };
  }
}
