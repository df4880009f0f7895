package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.text.JsonLayout.Column;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.time.ZoneId;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Writes the parts of an event that a layout's columns ask for, from the event's bytes. Each method
 * that returns a boolean says whether the event has that part; if not, the caller takes back the
 * key. Only an error, and tags that are sorted, are turned into strings.
 */
final class LayoutValues {
  private static final long HAS_ERROR = 1L << 62;
  private static final long HAS_LABELS = 1L << 61;
  private static final Pattern SHARED_FRAMES = Pattern.compile("^(\t+\\.\\.\\. \\d+) more$");

  private final boolean flat;
  private final boolean likeBoot;
  private final byte[] host;
  private final byte[] tracePrefix;
  private final JsonValues json = new JsonValues();
  private final Times times = Times.rfc3339();
  private final Times localTimes = new Times("uuuu-MM-dd'T'HH:mm:ss", ZoneId.systemDefault());
  private final Times offsets = new Times("XXX", ZoneId.systemDefault());
  private final Bytes scratch = new Bytes(64);

  /** The keys of the labels and the error that columns show, by their place in the event. */
  private final BitSet shown = new BitSet();

  private int eventStart;
  private int error;

  LayoutValues(boolean flat, boolean likeBoot, String host, String project) {
    this.flat = flat;
    this.likeBoot = likeBoot;
    this.host = (host.isBlank() ? "unknown" : host).getBytes(UTF_8);
    tracePrefix = (project.isEmpty() ? "" : "projects/" + project + "/traces/").getBytes(UTF_8);
  }

  void begin(EventView event) {
    shown.clear();
    eventStart = event.offset();
    error = Cbor.ABSENT;
    int key = event.errorField();
    if (key != Cbor.ABSENT) {
      shown.set(key - eventStart);
      error = Cbor.untag(event.bytes(), Cbor.skip(event.bytes(), key));
    }
  }

  boolean hasShown(int key) {
    return shown.get(key - eventStart);
  }

  /** What an event has to have for a column to apply, as bits of its keys, or 0. */
  static long needs(Column column) {
    return switch (column.part()) {
      case COPY -> column.source().bit;
      case TRACE_ID, TRACE_IN_PROJECT, SAMPLED -> Key.TRACE.bit | Key.SPAN.bit;
      case SPAN_ID -> Key.SPAN.bit;
      case PARENT_ID -> Key.PARENT.bit;
      case KIND, OUTCOME -> Key.KIND.bit;
      case CALLER_CLASS, CALLER_METHOD, CALLER_FILE, CALLER_LINE_AS_TEXT -> Key.CALLER.bit;
      case JOINED_TAGS, SORTED_TAGS -> Key.TAGS.bit;
      case ERROR_TYPE, ERROR_MESSAGE, ERROR_MESSAGE_OR_NULL, STACK_TRACE, MESSAGE_AND_STACK_TRACE ->
          HAS_ERROR;
      case LABEL, LABEL_AGAIN -> HAS_LABELS;
      default -> 0;
    };
  }

  /** The bits that {@link #needs} refers to, for the event that was begun. */
  long has(EventView event) {
    return event.keys()
        | (error == Cbor.ABSENT ? 0 : HAS_ERROR)
        | (event.labelCount() == 0 ? 0 : HAS_LABELS);
  }

  /** Appends the prefix, which is a comma and the name, and the column's value; or nothing. */
  boolean pair(byte[] prefix, Column column, EventView event, Bytes out) {
    int start = out.size();
    out.add(prefix);
    return part(column, event, out) || takeBack(start, out);
  }

  /**
   * Appends any value. A flat layout has no null, and holds the JSON of other values as text. Boot
   * writes them all as they are, but a boolean is text even then, since Graylog would skip it.
   */
  boolean value(byte[] b, int at, Bytes out) {
    if (at == Cbor.ABSENT) {
      return false;
    }
    int start = out.size();
    json.write(b, at, out);
    byte first = out.array()[start];
    if (!flat || first == '"' || first == '-' || (first >= '0' && first <= '9')) {
      return true;
    }
    if (likeBoot && first != 't' && first != 'f') {
      return true;
    }
    quoteFrom(start, out);
    return first != 'n';
  }

  /** Whether Elasticsearch takes this where it expects an object: null, objects or none. */
  boolean fitsAnObject(byte[] b, int at) {
    int value = Cbor.untag(b, at);
    if (Cbor.is(b, value, Cbor.ARRAY)) {
      return IntStream.of(Cbor.elements(b, value)).allMatch(element -> fitsAnObject(b, element));
    }
    if (!Cbor.is(b, value, Cbor.MAP)) {
      return Cbor.isNothing(b, value);
    }
    scratch.reset();
    json.write(b, at, scratch); // Some maps, such as a time with its zone, are written as text.
    return scratch.array()[0] == '{';
  }

  private void quoteFrom(int start, Bytes out) {
    scratch.reset();
    scratch.add(out.array(), start, out.size() - start);
    out.setSize(start);
    Escapes.quoted(scratch.array(), 0, scratch.size(), out);
  }

  private static boolean takeBack(int start, Bytes out) {
    out.setSize(start);
    return false;
  }

  private boolean part(Column column, EventView event, Bytes out) {
    byte[] b = event.bytes();
    List<String> words = column.words();
    Key source = column.source();
    boolean traced = event.has(Key.TRACE) || event.has(Key.SPAN);
    return switch (column.part()) {
      case CONSTANT -> word(words.get(0), out);
      case NUMBER -> bare(words.get(0), out);
      case TEXT -> unlessEmpty(words.get(0), out);
      case COPY ->
          value(b, words.isEmpty() ? event.at(source) : event.at(source, words.get(0)), out);
      case OBJECT -> object(column.members(), event, out);
      case LABEL -> label(words, true, event, out);
      case LABEL_AGAIN -> label(words, false, event, out);
      case HOST -> label(words, true, event, out) || text(host, 0, host.length, out);
      case LEVEL -> word(words.get(event.level() + 2), out);
      case LEVEL_NUMBER -> bare(words.get(event.level() + 2), out);
      case MESSAGE -> message(words.isEmpty() ? "" : words.get(0), false, event, out);
      case TIME -> event.has(Key.TIME) && time(event.time(), 9, out);
      case LOCAL_TIME -> event.has(Key.TIME) && localTime(event.time(), out);
      case TIME_IN_MILLIS -> event.has(Key.TIME) && time(event.time(), 3, out);
      case TIME_IN_SECONDS -> event.has(Key.TIME) && seconds(event.time(), out);
      case TRACE_ID -> traced && id(event, event.traceKey(), 16, out);
      case TRACE_IN_PROJECT -> traced && traceInProject(event, out);
      case SPAN_ID -> id(event, Key.SPAN, 8, out);
      case PARENT_ID -> id(event, Key.PARENT, 8, out);
      case SAMPLED -> traced && bare(EventView.isSampled(event.flags()) ? "true" : "false", out);
      case KIND -> kind(event.kind(), out);
      case OUTCOME ->
          event.kind() == EventView.FINISH && word(event.failed() ? "failure" : "success", out);
      case CALLER_CLASS -> piece(b, event.at(Key.CALLER, "n"), '.', false, out);
      case CALLER_METHOD -> piece(b, event.at(Key.CALLER, "n"), '.', true, out);
      case CALLER_FILE -> piece(b, event.at(Key.CALLER, "f"), '/', true, out);
      case CALLER_LINE_AS_TEXT -> asText(b, event.at(Key.CALLER, "l"), out);
      case JOINED_TAGS -> joined(b, event.at(Key.TAGS), out);
      case SORTED_TAGS -> sorted(b, event.at(Key.TAGS), out);
      case ERROR_TYPE -> error != Cbor.ABSENT && unlessEmpty(Errors.type(b, error), out);
      case ERROR_MESSAGE -> error != Cbor.ABSENT && unlessEmpty(Errors.message(b, error), out);
      case ERROR_MESSAGE_OR_NULL -> error != Cbor.ABSENT && errorMessageOrNull(b, out);
      case STACK_TRACE -> error != Cbor.ABSENT && unlessEmpty(stackTrace(b), out);
      case MESSAGE_AND_STACK_TRACE -> error != Cbor.ABSENT && message("", true, event, out);
    };
  }

  private boolean object(List<Column> members, EventView event, Bytes out) {
    int start = out.size();
    for (int i = 0; i < members.size(); i++) {
      int member = out.size();
      out.add(member == start ? '{' : ',');
      word(members.get(i).name(), out);
      out.add(':');
      if (!part(members.get(i), event, out)) {
        out.setSize(member);
      }
    }
    return out.size() > start && bare("}", out);
  }

  private boolean label(List<String> names, boolean takes, EventView event, Bytes out) {
    byte[] b = event.bytes();
    for (int n = 0; n < names.size(); n++) {
      for (int i = event.labelCount() - 1; i >= 0; i--) {
        int key = event.label(i);
        if (Cbor.textEquals(b, key, names.get(n))) {
          int value = Cbor.untag(b, Cbor.skip(b, key));
          if (!Cbor.isNothing(b, value) && !isBlank(b, value)) {
            if (takes) {
              shown.set(key - eventStart);
            }
            return asText(b, Cbor.skip(b, key), out);
          }
        }
      }
    }
    return false;
  }

  private boolean asText(byte[] b, int at, Bytes out) {
    if (at == Cbor.ABSENT) {
      return false;
    }
    int start = out.size();
    json.write(b, at, out);
    if (out.array()[start] != '"') {
      quoteFrom(start, out);
    }
    return true;
  }

  private boolean message(String ifBlank, boolean withStackTrace, EventView event, Bytes out) {
    byte[] b = event.bytes();
    int at = event.at(Key.MESSAGE);
    char kind = event.kind();
    // A finish has no name, and its start may have gone through another thread's formatter.
    String standIn = kind == EventView.START || kind == EventView.FINISH ? "span" : ifBlank;
    if (at != Cbor.ABSENT && standIn.isEmpty() && !withStackTrace) {
      return text(b, Cbor.body(b, at), Cbor.length(b, at), out);
    }
    out.add('"');
    if (at == Cbor.ABSENT || (!standIn.isEmpty() && isBlank(b, at))) {
      out.ascii(standIn);
    } else {
      Escapes.write(b, Cbor.body(b, at), Cbor.length(b, at), true, out);
    }
    if (kind == EventView.START) {
      out.ascii(" started");
    } else if (kind == EventView.FINISH) {
      out.ascii(event.failed() ? " failed" : " finished");
    }
    if (withStackTrace) {
      byte[] trace = ((likeBoot ? "\n\n" : "\n") + stackTrace(b)).getBytes(UTF_8);
      Escapes.write(trace, 0, trace.length, true, out);
    }
    return bare("\"", out);
  }

  /** Whether this is text of which trimming leaves nothing, which Graylog takes for none. */
  private static boolean isBlank(byte[] b, int at) {
    if (!Cbor.is(b, at, Cbor.TEXT)) {
      return false;
    }
    for (int i = Cbor.body(b, at), end = Cbor.skip(b, at); i < end; i++) {
      if ((b[i] & 0xFF) > ' ') {
        return false;
      }
    }
    return true;
  }

  private String stackTrace(byte[] b) {
    StringBuilder text = new StringBuilder(Errors.summary(b, error)).append('\n');
    for (String line : Errors.trace(b, error, "\t")) {
      boolean reworded = likeBoot && line.endsWith(" more");
      text.append(
              reworded
                  ? SHARED_FRAMES.matcher(line).replaceFirst("$1 common frames omitted")
                  : line)
          .append('\n');
    }
    return text.toString();
  }

  private boolean errorMessageOrNull(byte[] b, Bytes out) {
    if (Cbor.is(b, error, Cbor.MAP) && Cbor.member(b, error, "message") == Cbor.ABSENT) {
      return bare("null", out);
    }
    Escapes.quoted(Errors.message(b, error), out);
    return true;
  }

  private boolean localTime(long nanos, Bytes out) {
    out.add('"');
    localTimes.write(nanos, 9, out);
    offsets.write(nanos, 0, out);
    return bare("\"", out);
  }

  private boolean time(long nanos, int digits, Bytes out) {
    out.add('"');
    times.write(nanos, digits, out);
    return bare("Z\"", out);
  }

  private static boolean seconds(long nanos, Bytes out) {
    long micros = Math.abs(nanos / 1000);
    out.ascii(nanos < 0 ? "-" : "");
    out.decimal(micros / 1_000_000);
    out.add('.');
    out.digits(micros % 1_000_000, 6);
    return true;
  }

  private static boolean id(EventView event, Key key, int length, Bytes out) {
    if (event.has(key)) {
      JsonValues.hex(event.bytes(), Cbor.body(event.bytes(), event.at(key)), length, out);
    }
    return event.has(key);
  }

  private boolean traceInProject(EventView event, Bytes out) {
    out.add('"');
    Escapes.write(tracePrefix, 0, tracePrefix.length, true, out);
    out.hex(event.bytes(), Cbor.body(event.bytes(), event.at(event.traceKey())), 16);
    return bare("\"", out);
  }

  private static boolean kind(char kind, Bytes out) {
    return switch (kind) {
      case EventView.START -> word("span_start", out);
      case EventView.FINISH -> word("span_finish", out);
      case EventView.METRIC -> word("metric", out);
      default -> false;
    };
  }

  /** Appends what is before or after the last separator in a text. */
  private static boolean piece(byte[] b, int at, char separator, boolean after, Bytes out) {
    if (!Cbor.is(b, at, Cbor.TEXT)) {
      return false;
    }
    int from = Cbor.body(b, at);
    int end = Cbor.skip(b, at);
    int cut = end;
    while (cut > from && b[cut - 1] != separator) {
      cut--;
    }
    return after ? text(b, cut, end - cut, out) : cut > from && text(b, from, cut - 1 - from, out);
  }

  private static boolean joined(byte[] b, int array, Bytes out) {
    if (array == Cbor.ABSENT) {
      return false;
    }
    int start = out.size();
    for (int at = Cbor.body(b, array), end = Cbor.contentEnd(b, array);
        at < end;
        at = Cbor.skip(b, at)) {
      int tag = Cbor.untag(b, at);
      if (Cbor.is(b, tag, Cbor.TEXT)) {
        out.add(out.size() == start ? '"' : ',');
        Escapes.write(b, Cbor.body(b, tag), Cbor.length(b, tag), true, out);
      }
    }
    return out.size() > start && bare("\"", out);
  }

  private static boolean sorted(byte[] b, int array, Bytes out) {
    List<String> tags =
        IntStream.of(Cbor.elements(b, array))
            .mapToObj(tag -> Cbor.text(b, Cbor.untag(b, tag), ""))
            .sorted()
            .toList();
    for (int i = 0; i < tags.size(); i++) {
      out.add(i == 0 ? '[' : ',');
      Escapes.quoted(tags.get(i), out);
    }
    return !tags.isEmpty() && bare("]", out);
  }

  private static boolean unlessEmpty(String text, Bytes out) {
    Escapes.quoted(text, out);
    return !text.isEmpty();
  }

  private static boolean text(byte[] b, int at, int length, Bytes out) {
    Escapes.quoted(b, at, length, out);
    return true;
  }

  private static boolean word(String ascii, Bytes out) {
    out.add('"');
    out.ascii(ascii);
    return bare("\"", out);
  }

  private static boolean bare(String ascii, Bytes out) {
    out.ascii(ascii);
    return true;
  }
}
