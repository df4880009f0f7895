package io.tlog.internal.pattern;

import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The words for the MDC. Where it lacks a key that tracers use for an id, the log's own id stands
 * in.
 */
final class MdcParts {
  private static final Pattern NAME_AND_WIDTH = Pattern.compile("(.+)\\((\\d{1,3})\\)");

  private MdcParts() {}

  static String keyOf(Word word) {
    return word.option(0).split(":-", 2)[0];
  }

  static Part of(Word word, UsersText users) {
    if (word.options().isEmpty()) {
      return whole(new JavaText(users));
    }
    String[] keyAndDefault = word.option(0).split(":-", 2);
    return entry(
        keyAndDefault[0], Part.of(keyAndDefault.length > 1 ? keyAndDefault[1] : ""), users);
  }

  private static Part entry(String name, Part otherwise, UsersText users) {
    KeyText key = new KeyText(name);
    JavaText values = new JavaText(users);
    Part id =
        switch (name) {
          case "trace_id", "traceId" ->
              (log, out) ->
                  out.hex(log.bytes(), Cbor.body(log.bytes(), log.at(log.traceKey())), 16);
          case "span_id", "spanId" ->
              (log, out) -> out.hex(log.bytes(), Cbor.body(log.bytes(), log.at(Key.SPAN)), 8);
          case "trace_flags" ->
              (log, out) -> out.digits(log.flags() & (EventView.SAMPLED | EventView.RANDOM), 2);
          default -> otherwise;
        };
    return (log, out) -> {
      byte[] b = log.bytes();
      for (int i = 0; i < log.fieldCount(); i++) {
        if (log.isFromContext(i)
            && key.isAt(b, log.field(i))
            && !Cbor.isNothing(b, Cbor.skip(b, log.field(i)))) {
          values.write(b, Cbor.skip(b, log.field(i)), out);
          return;
        }
      }
      (log.has(Key.SPAN) ? id : otherwise).write(log, out);
    };
  }

  /**
   * Boot's {@code %correlationId}: padded entries in brackets, with dashes between them unless all
   * are missing.
   */
  static Part correlation(Word word, UsersText users) {
    List<String> specs =
        word.options().isEmpty() ? List.of("traceId(32)", "spanId(16)") : word.options();
    Part[] entries = new Part[specs.size()];
    int[] widths = new int[specs.size()];
    for (int i = 0; i < entries.length; i++) {
      Matcher spec = NAME_AND_WIDTH.matcher(specs.get(i).strip());
      if (!spec.matches()) {
        throw word.mistake("takes keys with widths, as in %correlationId{traceId(32),spanId(16)}");
      }
      entries[i] = entry(spec.group(1), Part.of(""), users);
      widths[i] = Integer.parseInt(spec.group(2));
    }
    return (log, out) -> {
      out.add('[');
      int first = out.size();
      boolean any = false;
      for (int i = 0; i < entries.length; i++) {
        out.ascii(i == 0 ? "" : "-");
        int start = out.size();
        entries[i].write(log, out);
        any |= out.size() > start;
        Width.pad(widths[i] - Width.chars(out.array(), start, out.size()), out);
      }
      if (!any) {
        Arrays.fill(out.array(), first, out.size(), (byte) ' ');
      }
      out.ascii("] ");
    };
  }

  private static Part whole(JavaText values) {
    return (log, out) -> {
      byte[] b = log.bytes();
      String separator = "";
      for (int i = 0; i < log.fieldCount(); i++) {
        if (log.isFromContext(i)) {
          out.ascii(separator);
          values.write(b, log.field(i), out);
          out.add('=');
          values.write(b, Cbor.skip(b, log.field(i)), out);
          separator = ", ";
        }
      }
    };
  }
}
