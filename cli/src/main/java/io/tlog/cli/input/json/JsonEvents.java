package io.tlog.cli.input.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.tlog.DamagedInputException;
import io.tlog.cli.input.text.Line;
import io.tlog.cli.input.text.Pairs;
import io.tlog.cli.input.text.TextLogs;
import io.tlog.cli.input.text.TextPlace;
import io.tlog.cli.keys.Timestamps;
import io.tlog.cli.keys.Value;
import io.tlog.cli.otlp.OtlpEvents;
import io.tlog.internal.read.TraceIdResolver;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Validator;
import java.io.CharConversionException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The events in a stream of text. {@link JsonObjects} cuts it into objects and other lines, and
 * {@link ContainerLines} unwraps either. An object is then a batch of traces, one of our events, or
 * another logger's. What is left is for {@link TextLogs}.
 */
public final class JsonEvents implements Closeable {
  private static final String NOT_A_LOG =
      "this is not tlog events, JSON or logfmt, and no line has a time and a level near its start, as in 2026-01-31 12:00:00 INFO";

  /** In a text log, so many guesses are a banner, which needs no notice. */
  private static final int BANNER_LINES = 50;

  private final JsonObjects objects;
  private final boolean growing;
  private final String name;
  private final BiConsumer<String, String> tellOnce;
  private final JsonLine line = new JsonLine();
  private final OtherLayouts layouts;
  private final ContainerLines containers = new ContainerLines();
  private final TraceIdResolver traceIds = new TraceIdResolver();
  private final EventView view = new EventView();
  private final Queue<byte[]> pending = new ArrayDeque<>();
  private final TextLogs text;

  /** Lines that were taken out of their wrapper, and are read before any more input. */
  private final Queue<Line> unread = new ArrayDeque<>();

  private long guesses;
  private boolean sawJson;
  private boolean lastWasText;
  private byte @Nullable [] firstAsWritten;
  private @Nullable TextPlace place;

  /** The consumer takes a subject and a notice, and tells of each subject only once. */
  public JsonEvents(
      InputStream in, byte[] head, TextSource source, BiConsumer<String, String> tellOnce)
      throws IOException {
    growing = source.growing();
    name = source.name();
    objects =
        new JsonObjects(in, head, source, () -> tellOnce.accept("nul " + name, source.nulNotice()));
    this.tellOnce = tellOnce;
    text =
        new TextLogs(
            source.changed(),
            this::logfmt,
            (subject, notice) -> tellOnce.accept(subject, name + ": " + notice));
    layouts =
        new OtherLayouts(
            what ->
                tellOnce.accept(
                    "lacks",
                    name
                        + ": found no "
                        + what
                        + " in a line of JSON or logfmt, so selecting by that misses such lines; their keys are kept as fields"));
  }

  /** Returns where the last event stands among the lines of text, or null if it was JSON. */
  public @Nullable TextPlace place() {
    return place;
  }

  /** Returns the first event with its keys as they were in the file, if they were changed. */
  public byte @Nullable [] firstAsWritten() {
    return firstAsWritten;
  }

  /** Returns the next event, which is valid until the next call, or null if there is none. */
  public @Nullable EventView next() throws IOException {
    place = null;
    if (sawJson && !hasReady() && unread.isEmpty() && !text.holdsAny() && readOwnLine()) {
      traceIds.resolve(view);
      return view;
    }
    try {
      while (!hasReady() && readPiece()) {}
    } catch (JsonProcessingException e) {
      throw objects.damage(
          e.getOriginalMessage()
              .replaceAll("(?s) \\((for \\w+ starting|start marker).*|, from `.*", ""),
          e.getLocation());
    } catch (IllegalArgumentException | DateTimeException | ArithmeticException e) {
      throw objects.damage(String.valueOf(e.getMessage()));
    } catch (Documents.UnreadFormatException e) {
      throw new IOException(name + ": " + e.getMessage(), e);
    }
    // Text is passed on when the JSON after it is read, and so comes first.
    TextLogs.Log log = text.poll();
    byte[] event = log == null ? pending.poll() : log.event();
    if (event == null) {
      return null;
    }
    place = log == null ? null : log.place();
    if (log != null
        && log.guessed()
        && (sawJson || log.place().firstHeader() == null || ++guesses > BANNER_LINES)) {
      tellOnce.accept(
          "plain",
          name
              + ": lines that are not JSON and have no time and level are read as logs, with a guess at their level");
    }
    traceIds.resolve(view.parse(event));
    return view;
  }

  private boolean hasReady() {
    return !pending.isEmpty() || text.hasReady();
  }

  /** The quick way, for the usual line. Whatever goes wrong is met again on the other way. */
  private boolean readOwnLine() throws IOException {
    Bytes own = objects.peekOwnLine();
    if (own == null) {
      return false;
    }
    try (JsonParser json = Documents.parser(own)) {
      if (!OtherLayouts.isOurs(view.parse(line.read(json))) || json.nextToken() != null) {
        return false;
      }
    } catch (JsonProcessingException | IllegalArgumentException | ArithmeticException e) {
      return false;
    }
    objects.skipPeeked();
    text.before(view.time());
    return true;
  }

  /** Returns false if the input has nothing more for now. */
  private boolean readPiece() throws IOException {
    if (!unread.isEmpty()) {
      unwrapped(unread.remove());
      return true;
    }
    // A message may go on with braces that are not JSON, or that never close.
    Bytes piece = objects.next(lastWasText && text.isInLog(), text.isProved() && text.holdsAny());
    if (piece == null) {
      return end();
    }
    lastWasText = objects.wasText();
    if (lastWasText) {
      unwrapped(containers.ofText(piece));
    } else {
      object(piece, null, false);
    }
    return true;
  }

  /** The input has ended or is quiet. Returns whether there is more to read all the same. */
  private boolean end() throws IOException {
    if (!growing && !objects.wasQuiet() && unread.addAll(containers.unfinished())) {
      return true;
    }
    if (text.isProved()) {
      text.passOn();
    } else if (text.holdsAny() && growing) {
      tellOnce.accept("waits " + name, name + ": nothing is read so far: " + NOT_A_LOG);
    } else if (text.holdsAny()) {
      text.discard();
      throw new DamagedInputException(name, 0, NOT_A_LOG);
    }
    return objects.wasQuiet();
  }

  private void unwrapped(@Nullable Line inner) throws IOException {
    if (inner == null) {
      return;
    }
    byte[] bytes = inner.content();
    if (bytes.length > 0 && bytes[0] == '{') {
      Bytes content = new Bytes(bytes.length);
      content.add(bytes);
      boolean bare =
          !inner.fromRuntime() && inner.time() == Timestamps.NONE && inner.container().isEmpty();
      if (isOneObject(content) && object(content, bare ? null : inner, text.isInLog())) {
        return;
      }
    }
    boolean closes = bytes.length == 1 && bytes[0] == '}' && lastWasText && text.isInLog();
    if (!closes || !prettyEventInLog()) {
      text.add(inner);
    }
  }

  /** Reads the object that a log's last lines begin, if it proves to be an event. */
  private boolean prettyEventInLog() throws IOException {
    Bytes object = new Bytes(256);
    object.add((String.join("\n", text.openObject()) + "\n}").getBytes(UTF_8));
    if (!isOneObject(object) || !Documents.of(object).standsAlone()) {
      return false;
    }
    text.dropOpenObject();
    return object(object, null, false);
  }

  /** A wrapper's line is whole, so one that is not JSON is something that the program printed. */
  private static boolean isOneObject(Bytes content) throws IOException {
    if (content.size() < 2
        || content.array()[0] != '{'
        || "\" \r\n".indexOf(content.array()[1]) < 0) {
      return false;
    }
    try (JsonParser json = Documents.parser(asUtf8(content))) {
      return json.skipChildren().nextToken() == null;
    } catch (JsonProcessingException | CharConversionException e) {
      return false;
    }
  }

  private static Bytes asUtf8(Bytes text) {
    if (Validator.isUtf8(text.array(), 0, text.size())) {
      return text;
    }
    Bytes converted = new Bytes(text.size() + 16);
    converted.add(Text.decode(text.toArray()).getBytes(UTF_8));
    return converted;
  }

  /** Returns false, having read nothing, if the object is part of the message above it. */
  private boolean object(Bytes raw, @Nullable Line wrapper, boolean inMessage) throws IOException {
    Bytes object = asUtf8(raw);
    if (object != raw) {
      tellOnce.accept("bytes", name + ": bytes that are not UTF-8 are read as Latin-1");
    }
    Documents document = Documents.of(object);
    if (inMessage && !document.standsAlone()) {
      return false;
    }
    List<Line> exported = wrapper == null ? document.exported(object) : null;
    if (exported != null) {
      unread.addAll(exported);
    } else if (!document.requests().isEmpty()) {
      sawEvent(Timestamps.NONE);
      OtlpEvents.addAll(document.requests(), pending);
    } else if (wrapper == null && document.isDockers()) {
      lastWasText = false;
      unwrapped(containers.ofDocker(Documents.tree(object)));
    } else if (wrapper != null || !document.isJournals() || !journalsJson(Documents.tree(object))) {
      event(object, wrapper);
    }
    return true;
  }

  /** The journal keeps a program's JSON as its message. */
  private boolean journalsJson(Map<?, ?> entry) throws IOException {
    String message = String.valueOf(entry.get("MESSAGE"));
    BigDecimal micros = Value.number(String.valueOf(entry.get("__REALTIME_TIMESTAMP")));
    if (message.startsWith("{\"")) {
      unwrapped(
          new Line(
              message.getBytes(UTF_8),
              micros == null ? Timestamps.NONE : Timestamps.ofEpoch(micros),
              "",
              true));
    }
    return message.startsWith("{\"");
  }

  private void event(Bytes object, @Nullable Line wrapper) throws IOException {
    try (JsonParser json = Documents.parser(object)) {
      view.parse(line.read(json));
    }
    if (!OtherLayouts.isOurs(view)) {
      firstAsWritten =
          sawJson || (wrapper != null && wrapper.fromRuntime()) ? firstAsWritten : view.copy();
      view.parse(layouts.adopt(view, wrapper));
    }
    sawEvent(view.has(Key.TIME) ? view.time() : Timestamps.NONE);
    pending.add(withContainer(wrapper));
  }

  private byte @Nullable [] logfmt(Map<String, Pairs.Written> pairs, Line wrapper) {
    try (JsonParser json = Documents.parser(Logfmt.toJson(pairs))) {
      if (!OtherLayouts.isOurs(view.parse(line.read(json)))) {
        view.parse(layouts.adopt(view, wrapper));
      }
      return withContainer(wrapper);
    } catch (IOException | IllegalArgumentException | DateTimeException | ArithmeticException e) {
      return null; // A value does not fit its key, so the line is kept as the text that it is.
    }
  }

  private byte[] withContainer(@Nullable Line wrapper) {
    EventWriter event = new EventWriter();
    event.add(view.bytes(), view.offset(), view.length() - 1);
    event.optionalText("container", wrapper == null ? "" : wrapper.container());
    event.end();
    return event.toArray();
  }

  private void sawEvent(long time) {
    sawJson = true;
    text.before(time);
  }

  @Override
  public void close() throws IOException {
    objects.close();
  }
}
