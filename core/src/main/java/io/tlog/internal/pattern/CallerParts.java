package io.tlog.internal.pattern;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.text.Callers;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The words for the place of the call. Each prints a question mark if the log does not have one.
 */
final class CallerParts {
  private static final Pattern DEPTHS = Pattern.compile("(?:(\\d{1,4})\\.\\.)?(\\d{1,4})");

  private CallerParts() {}

  /** Writes a part of a text, which is between these offsets. */
  private interface OfText {
    void write(byte[] b, int from, int to, Bytes out);
  }

  private static Part of(String member, OfText part) {
    return (log, out) -> {
      byte[] b = log.bytes();
      int text = log.at(Key.CALLER, member);
      if (Cbor.is(b, text, Cbor.TEXT)) {
        part.write(b, Cbor.body(b, text), Cbor.skip(b, text), out);
      } else {
        out.add('?');
      }
    };
  }

  private static Part after(char separator, String member, UsersText users) {
    return of(
        member,
        (b, from, to, out) -> {
          int start = Names.lastIndexOf(separator, b, from, to) + 1;
          users.write(b, start, to - start, out);
        });
  }

  static Part type(Names names) {
    return of(
        "n",
        (b, from, to, out) ->
            names.write(b, from, Math.max(from, Names.lastIndexOf('.', b, from, to)), out));
  }

  static Part method(UsersText users) {
    return after('.', "n", users);
  }

  static Part file(UsersText users) {
    return after('/', "f", users);
  }

  static void line(EventView log, Bytes out) {
    if (log.has(Key.CALLER)) {
      out.decimal(Callers.line(log.bytes(), log.at(Key.CALLER)));
    } else {
      out.add('?');
    }
  }

  static Part stack(Word word, UsersText users) {
    Matcher depths = DEPTHS.matcher(word.option(0).isEmpty() ? "5" : word.option(0));
    if (!depths.matches() || word.options().size() > 1) {
      throw word.mistake("takes a depth such as 2 or 1..3, and no evaluator");
    }
    int first = Integer.parseInt(requireNonNullElse(depths.group(1), "0"));
    int end = Integer.parseInt(depths.group(2));
    return (log, out) -> {
      List<StackTraceElement> frames = Callers.stack(log.bytes(), log.at(Key.CALLER));
      if (frames.size() <= first) {
        out.ascii("?#?:?" + System.lineSeparator());
      }
      for (int i = first; i < Math.min(end, frames.size()); i++) {
        out.ascii("Caller+" + i + "\t at ");
        users.write(frames.get(i).toString(), out);
        out.ascii(System.lineSeparator());
      }
    };
  }
}
