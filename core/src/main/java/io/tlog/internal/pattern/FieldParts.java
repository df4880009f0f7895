package io.tlog.internal.pattern;

import io.tlog.internal.text.ConsoleValues;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Passage;
import java.util.Locale;

/**
 * The words for a log's message, fields and tags. The MDC and the exception have words of their
 * own.
 */
final class FieldParts {
  private FieldParts() {}

  private static boolean isShown(EventView log, int field) {
    return !log.isFromContext(field) && log.field(field) != log.errorField();
  }

  /**
   * A pattern was written for messages that say it all, so the fields of tlog's own call follow its
   * message.
   */
  static Part message(UsersText users, boolean withFields) {
    ConsoleValues values = new ConsoleValues(32);
    return (log, out) -> {
      byte[] b = log.bytes();
      int start = out.size();
      users.message(b, log.at(Key.MESSAGE), out);
      if (log.has(Key.BODY) && !log.has(Key.MESSAGE)) {
        values.write(b, log.at(Key.BODY), out);
      }
      for (int i = 0; withFields && !log.came(Passage.OTHER_API) && i < log.fieldCount(); i++) {
        if (isShown(log, i)) {
          out.ascii(out.size() > start ? " " : "");
          values.write(b, log.field(i), out);
          out.add('=');
          values.write(b, Cbor.skip(b, log.field(i)), out);
        }
      }
    };
  }

  /** {@code %kvp}, and with keys among the options {@code %maskedKvp}. */
  static Part pairs(Word word, UsersText users) {
    String first = word.option(0).toUpperCase(Locale.ROOT);
    String quote = first.equals("NONE") ? "" : first.equals("SINGLE") ? "'" : "\"";
    KeyText[] masked =
        word.name().equals("kvp")
            ? new KeyText[0]
            : word.optionsFrom(first.matches("NONE|SINGLE|DOUBLE") ? 1 : 0).stream()
                .map(KeyText::new)
                .toArray(KeyText[]::new);
    JavaText values = new JavaText(users);
    return (log, out) -> {
      byte[] b = log.bytes();
      String separator = "";
      for (int i = 0; i < log.fieldCount(); i++) {
        if (isShown(log, i)) {
          out.ascii(separator);
          values.write(b, log.field(i), out);
          out.add('=');
          out.ascii(quote);
          if (isAmong(masked, b, log.field(i))) {
            out.ascii("XXX");
          } else {
            values.write(b, Cbor.skip(b, log.field(i)), out);
          }
          out.ascii(quote);
          separator = " ";
        }
      }
    };
  }

  private static boolean isAmong(KeyText[] keys, byte[] b, int key) {
    for (KeyText each : keys) {
      if (each.isAt(b, key)) {
        return true;
      }
    }
    return false;
  }

  static Part markers(UsersText users) {
    return (log, out) -> {
      if (log.has(Key.TAGS)) {
        byte[] b = log.bytes();
        int first = Cbor.body(b, log.at(Key.TAGS));
        for (int at = first, end = Cbor.contentEnd(b, log.at(Key.TAGS));
            at < end;
            at = Cbor.skip(b, at)) {
          out.ascii(at == first ? "" : " ");
          users.item(b, Cbor.untag(b, at), out);
        }
      }
    };
  }
}
