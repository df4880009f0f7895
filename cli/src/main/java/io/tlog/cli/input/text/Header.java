package io.tlog.cli.input.text;

import io.tlog.cli.keys.Timestamps;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.LevelNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the first line of a log says. A part that the line lacks is empty. */
final class Header {
  /** The origin of all logs that were read from text. */
  static final String ORIGIN = "text";

  /** Null if the time is that of the line's wrapper. */
  @Nullable WrittenTime written;

  long time = Timestamps.NONE;
  int level = LevelNames.UNKNOWN;
  String logger = "";
  String thread = "";
  String service = "";
  String message = "";
  boolean console;
  final Ids ids = new Ids();
  final Map<String, Pairs.Written> fields = new LinkedHashMap<>();

  void put(String key, Pairs.Written value) {
    if (!ids.takePair(key, value.text())) {
      fields.put(key, value);
    }
  }

  /** Writes the log, with the lines that followed its first. */
  void writeTo(EventWriter out, List<String> further, String container) {
    Body body = console ? Body.ofConsole(message, further, takeError()) : Body.of(message, further);
    out.beginLog(level == LevelNames.UNKNOWN ? 0 : level);
    out.integer(Key.TIME, time);
    out.key(Key.MESSAGE).text(body.message());
    out.key(Key.ORIGIN).text(ORIGIN);
    if (!logger.isEmpty()) {
      out.key(Key.LOGGER).text(logger);
    }
    if (!thread.isEmpty()) {
      out.key(Key.THREAD).text(thread);
    }
    ids.writeTo(out);
    fields.forEach((key, value) -> write(key, value, out));
    if (body.error() != null) {
      body.error().writeTo(out);
    }
    out.optionalText("container", container);
    String named = service.isEmpty() ? ids.service : service;
    if (!named.isEmpty()) {
      out.text("service").tag(Tag.LABEL).text(named);
    }
    out.endEvent(EncodedPairs.NONE);
  }

  private @Nullable String takeError() {
    Pairs.Written error = fields.get("err");
    if (error == null || (!error.quoted() && List.of("null", "<nil>").contains(error.text()))) {
      return null;
    }
    fields.remove("err");
    return error.text();
  }

  private static void write(String key, Pairs.Written value, EventWriter out) {
    String text = value.text();
    out.field(key);
    if (!value.isLiteral()) {
      out.text(text);
    } else if (text.endsWith("e")) {
      out.bool(text.equals("true"));
    } else if (text.contains(".")) {
      out.floating(Double.parseDouble(text));
    } else {
      out.integer(Long.parseLong(text));
    }
  }
}
