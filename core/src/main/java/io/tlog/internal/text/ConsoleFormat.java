package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.span.HostSetup;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Aligned lines for people. It shows labels only when they change, so it must see events in order.
 */
public final class ConsoleFormat implements TextFormat {
  private static final String[] LEVELS = {"TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"};
  private static final String[] SHORT_LEVELS = {"TRC", "DBG", "INF", "WAR", "ERR", "FAT"};
  private static final int ERROR = 2;
  private static final int THREAD_WIDTH = 12;
  private static final int LOGGER_WIDTH = 24;
  private static final List<Map.Entry<Key, String>> SHOWN =
      List.of(
          Map.entry(Key.SPAN, "span"),
          Map.entry(Key.PARENT, "parent"),
          Map.entry(Key.TRACE, "trace"),
          Map.entry(Key.SPAN_KIND, "span.kind"),
          Map.entry(Key.STATUS, "span.status"),
          Map.entry(Key.VALUE, "value"),
          Map.entry(Key.POINT, "point"),
          Map.entry(Key.EVENT_NAME, "event"),
          Map.entry(Key.BODY, "body"),
          Map.entry(Key.TAGS, "tags"),
          Map.entry(Key.CUT, "truncated"));

  private static final long SHOWN_KEYS = bitsOf(SHOWN);

  private final ConsoleStyle style;
  private final ConsoleStyle.Palette palette;
  private final Times times;
  private final ConsoleValues values;
  private final ConsoleValues wholeIds = new ConsoleValues(32);
  private final Headlines headlines = new Headlines();
  private final Snippet[] levels = new Snippet[LEVELS.length];
  private final PrintedTexts threads = new PrintedTexts();
  private final PrintedTexts loggers = new PrintedTexts();
  private boolean hasThreads;
  private boolean hasLoggers;
  private boolean hasCallers;
  private @Nullable JsonFormat json;
  private Bytes labels = new Bytes(64);
  private Bytes shownLabels = new Bytes(64);

  public ConsoleFormat(ConsoleStyle style) {
    this.style = style;
    palette = style.palette();
    for (int i = 0; i < levels.length; i++) {
      levels[i] = new Snippet();
    }
    String clock = style.fractionDigits() < 0 ? "" : "HH:mm:ss";
    times =
        new Times(
            !style.date() ? clock : clock.isEmpty() ? "uuuu-MM-dd" : "uuuu-MM-dd_" + clock,
            style.zone());
    values = new ConsoleValues(style.idWidth());
  }

  private static long bitsOf(List<Map.Entry<Key, String>> shown) {
    long bits = 0;
    for (Map.Entry<Key, String> each : shown) {
      bits |= each.getKey().bit;
    }
    return bits;
  }

  @Override
  public void format(EventView event, Bytes out) {
    if (event.has(Key.AS_JSON)) {
      if (json == null) {
        json = new JsonFormat(Map.of());
      }
      json.format(event, out);
      return;
    }
    int start = out.size();
    time(event, out);
    level(event, out);
    String further = headline(event, out);
    if ((event.keys() & SHOWN_KEYS) != 0) {
      builtIns(event, out);
    }
    for (int i = 0; i < event.fieldCount(); i++) {
      pair(event.bytes(), event.field(i), palette.key, out);
    }
    changedLabels(event, out);
    while (out.size() > start && out.array()[out.size() - 1] == ' ') {
      out.setSize(out.size() - 1);
    }
    out.add('\n');
    if (further != null) {
      furtherLines(further, out);
    }
    if (!event.hasPlainFields()) {
      stackTraces(event, out);
    }
  }

  /**
   * Writes the columns up to the message, and returns the message's further lines, if it has any.
   */
  private @Nullable String headline(EventView event, Bytes out) {
    byte[] b = event.bytes();
    int message = event.at(Key.MESSAGE);
    if (event.kind() != EventView.LOG || message == Cbor.ABSENT) {
      Headlines.Headline headline = headlines.of(event);
      source(event, headline.logger(), out);
      column(headline.text(), style.messageWidth(), "", out);
      return null;
    }
    logSource(event, out);
    if (Escapes.asIs(b, Cbor.body(b, message), Cbor.length(b, message), out)) {
      pad(style.messageWidth() - Cbor.length(b, message), out);
      return null;
    }
    String text = event.text(Key.MESSAGE);
    int lineEnd = text.indexOf('\n');
    column(
        lineEnd < 0 ? text : text.substring(0, lineEnd).stripTrailing(),
        style.messageWidth(),
        "",
        out);
    return lineEnd < 0 ? null : text.substring(lineEnd + 1);
  }

  /**
   * Most logs come from a thread and a logger that were seen before, whose columns are then copied.
   */
  private void logSource(EventView log, Bytes out) {
    if (hasCallers
        || log.has(Key.CALLER)
        || !log.has(Key.LOGGER)
        || !log.has(Key.THREAD)
        || !style.thread()) {
      source(log, log.text(Key.LOGGER), out);
      return;
    }
    byte[] b = log.bytes();
    if (!threads.write(b, log.at(Key.THREAD), out)) {
      int start = out.size();
      thread(log, out);
      threads.remember(b, log.at(Key.THREAD), out, start);
    }
    if (!loggers.write(b, log.at(Key.LOGGER), out)) {
      int start = out.size();
      logger(log.text(Key.LOGGER), out);
      if (out.size() > start) {
        loggers.remember(b, log.at(Key.LOGGER), out, start);
      }
    }
  }

  private void time(EventView event, Bytes out) {
    if (!style.date() && style.fractionDigits() < 0) {
      return;
    }
    paint(palette.quiet, out);
    int start = out.size();
    times.write(
        event.has(Key.TIME) ? event.time() : event.integer(Key.OBSERVED, 0),
        style.fractionDigits(),
        out);
    if (!event.has(Key.TIME) && !event.has(Key.OBSERVED)) {
      Arrays.fill(out.array(), start, out.size(), (byte) ' ');
    }
    unpaint(palette.quiet, out);
    out.ascii("  ");
  }

  private void level(EventView event, Bytes out) {
    int width = style.levelWidth();
    if (width == 0) {
      return;
    }
    int level = event.kind() == EventView.FINISH && event.failed() ? ERROR : event.level();
    Snippet known = levels[level + 2];
    if (!known.isEmpty()) {
      known.appendTo(out);
      return;
    }
    int start = out.size();
    String name = (width <= 3 ? SHORT_LEVELS : LEVELS)[level + 2];
    String colour =
        level < 0
            ? palette.quiet
            : level == 0 ? palette.info : level == 1 ? palette.warning : palette.error;
    column(name.substring(0, Math.min(width, name.length())), width, colour, out);
    known.take(out, start);
  }

  /** A column appears with the first event that has something for it, and then stays. */
  private void source(EventView event, String logger, Bytes out) {
    thread(event, out);
    logger(logger, out);
    hasCallers |=
        event.has(Key.CALLER) && (style.place() != ConsoleStyle.Place.OFF || style.method());
    if (hasCallers) {
      column(
          event.has(Key.CALLER) ? place(event.bytes(), event.at(Key.CALLER)) : "",
          style.callerWidth(),
          palette.quiet,
          out);
    }
  }

  private void thread(EventView event, Bytes out) {
    hasThreads |= style.thread() && event.has(Key.THREAD);
    if (hasThreads) {
      column(
          event.has(Key.THREAD) ? "[" + event.text(Key.THREAD) + "]" : "",
          THREAD_WIDTH,
          palette.quiet,
          out);
    }
  }

  private void logger(String logger, Bytes out) {
    hasLoggers |= !logger.isEmpty();
    if (hasLoggers) {
      column(Headlines.abbreviate(logger, LOGGER_WIDTH), LOGGER_WIDTH, palette.key, out);
    }
  }

  private String place(byte[] b, int caller) {
    String file =
        style.place() == ConsoleStyle.Place.OFF
            ? ""
            : Callers.fileAndLine(b, caller, style.place() == ConsoleStyle.Place.LONG);
    return style.method() ? (file + " " + Callers.shortFunction(b, caller)).strip() : file;
  }

  /** The bar keeps these lines from passing for events, whatever columns are switched off. */
  private void furtherLines(String text, Bytes out) {
    text.stripTrailing()
        .lines()
        .forEach(
            line -> {
              out.ascii(line.isEmpty() ? "    |" : "    | ");
              byte[] b = line.replace("\t", "    ").getBytes(UTF_8);
              Escapes.write(b, 0, b.length, false, out);
              out.add('\n');
            });
  }

  private void builtIns(EventView event, Bytes out) {
    for (Map.Entry<Key, String> shown : SHOWN) {
      Key key = shown.getKey();
      // The trace id stands once for each span, where it starts. A log in a span of others has it
      // whole, since that line is all that leads to the trace in a backend.
      boolean foreign =
          key == Key.TRACE && event.kind() == EventView.LOG && !headlines.knowsSpanOf(event);
      boolean repeated = key == Key.TRACE && event.kind() != EventView.START && !foreign;
      if (event.has(key) && !repeated && (key != Key.TAGS || showsTags(event))) {
        paint(palette.quiet, out);
        out.ascii(shown.getValue());
        out.add('=');
        unpaint(palette.quiet, out);
        (foreign ? wholeIds : values).tagged(event.bytes(), key.tag, event.at(key), out);
        out.ascii("  ");
      }
    }
  }

  /** Commons Logging marks every line that passes through it, which tells a reader nothing. */
  private boolean showsTags(EventView event) {
    return style.tags() && !event.tags().equals(List.of("COMMONS-LOGGING"));
  }

  private void changedLabels(EventView event, Bytes out) {
    labels.reset();
    event.copyLabels(labels);
    if (labels.size() == 0
        || Arrays.equals(
            labels.array(), 0, labels.size(), shownLabels.array(), 0, shownLabels.size())) {
      return;
    }
    Bytes previous = shownLabels;
    shownLabels = labels;
    labels = previous;
    for (int i = 0; i < event.labelCount(); i++) {
      // The schema's label is a mark for exporters, and tells a reader nothing.
      if (!Cbor.textEquals(event.bytes(), event.label(i), HostSetup.SCHEMA_LABEL)) {
        pair(event.bytes(), event.label(i), palette.quiet, out);
      }
    }
  }

  private void pair(byte[] b, int key, String keyColour, Bytes out) {
    int value = Cbor.skip(b, key);
    String colour = Cbor.tag(b, value) == Tag.ERROR ? palette.error : keyColour;
    paint(colour, out);
    values.write(b, key, out);
    out.add('=');
    unpaint(colour, out);
    values.write(b, value, out);
    out.ascii("  ");
  }

  private void stackTraces(EventView event, Bytes out) {
    byte[] b = event.bytes();
    for (int i = 0; i < event.fieldCount(); i++) {
      int value = Cbor.skip(b, event.field(i));
      if (Cbor.tag(b, value) == Tag.ERROR) {
        for (String line : Errors.trace(b, Cbor.untag(b, value), "  ")) {
          out.ascii("    ");
          column(line, 0, line.stripLeading().startsWith("at ") ? palette.quiet : "", out);
          out.setSize(out.size() - 2);
          out.add('\n');
        }
      }
    }
  }

  /** Writes text padded to the width, and the two spaces that end a column. */
  private static void column(String text, int width, String colour, Bytes out) {
    byte[] b = text.getBytes(UTF_8);
    paint(colour, out);
    Escapes.write(b, 0, b.length, false, out);
    unpaint(colour, out);
    pad(width - text.codePointCount(0, text.length()), out);
  }

  private static void pad(int missing, Bytes out) {
    for (int left = Math.max(0, missing) + 2; left > 0; left -= Long.BYTES) {
      out.addLittleEndian(0x2020_2020_2020_2020L, Math.min(left, Long.BYTES));
    }
  }

  private static void paint(String colour, Bytes out) {
    if (!colour.isEmpty()) {
      out.ascii("\033[");
      out.ascii(colour);
      out.add('m');
    }
  }

  private static void unpaint(String colour, Bytes out) {
    paint(colour.isEmpty() ? "" : "0", out);
  }
}
