package io.tlog.cli.input.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.tlog.cli.keys.Timestamps;
import io.tlog.cli.keys.Value;
import io.tlog.cli.otlp.OtlpEvents;
import io.tlog.internal.read.TraceIdResolver;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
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
 * another logger's. What is left is for {@link PlainLines}.
 */
public final class JsonEvents implements Closeable {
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
  private final PlainLines plain = new PlainLines(pending::add);
  private boolean sawEvent;
  private byte @Nullable [] firstAsWritten;

  /** The consumer takes a subject and a notice, and tells of each subject only once. */
  public JsonEvents(
      InputStream in,
      byte[] head,
      String name,
      boolean growing,
      BiConsumer<String, String> tellOnce)
      throws IOException {
    objects = new JsonObjects(in, head, name, growing);
    this.growing = growing;
    this.name = name;
    this.tellOnce = tellOnce;
    layouts =
        new OtherLayouts(
            what ->
                tellOnce.accept(
                    "lacks",
                    name
                        + ": found no "
                        + what
                        + " in a line of JSON, so selecting by that misses such lines; their keys are kept as fields"));
  }

  /** Whether this log was made of lines that are not JSON. */
  public static boolean isPlainText(EventView event) {
    return Cbor.textEquals(event.bytes(), event.at(Key.ORIGIN), PlainLines.ORIGIN);
  }

  /** Returns the first event with its keys as they were in the file, if they were changed. */
  public byte @Nullable [] firstAsWritten() {
    return firstAsWritten;
  }

  /** Returns the next event, which is valid until the next call, or null if there is none. */
  public @Nullable EventView next() throws IOException {
    if (pending.isEmpty() && sawEvent && !plain.holdsAny() && readOwnLine()) {
      traceIds.resolve(view);
      return view;
    }
    try {
      while (pending.isEmpty() && readPiece()) {}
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
    if (pending.isEmpty()) {
      return null;
    }
    traceIds.resolve(view.parse(pending.remove()));
    if (isPlainText(view)) {
      tellOnce.accept(
          "plain",
          name + ": lines that are not JSON are read as logs, with a guess at their level");
    }
    return view;
  }

  /** The quick way, for the usual line. Whatever goes wrong is met again on the other way. */
  private boolean readOwnLine() throws IOException {
    Bytes text = objects.peekOwnLine();
    if (text == null) {
      return false;
    }
    try (JsonParser json = Documents.parser(text)) {
      if (!OtherLayouts.isOurs(view.parse(line.read(json))) || json.nextToken() != null) {
        return false;
      }
    } catch (JsonProcessingException | IllegalArgumentException | ArithmeticException e) {
      return false;
    }
    objects.skipPeeked();
    plain.before(view.time());
    return true;
  }

  /** Returns false if the input has nothing more for now. */
  private boolean readPiece() throws IOException {
    Bytes piece = objects.next();
    if (piece == null) {
      end();
      return false;
    }
    if (objects.wasText()) {
      unwrapped(containers.ofText(piece));
    } else {
      object(piece, null);
    }
    if (sawEvent && plain.holdsAny() && objects.mightWait()) {
      plain.passOn();
    }
    return true;
  }

  private void end() throws IOException {
    for (ContainerLines.Line cut :
        growing ? List.<ContainerLines.Line>of() : containers.unfinished()) {
      unwrapped(cut);
    }
    if (sawEvent) {
      plain.passOn();
    } else if (!growing && plain.holdsAny()) {
      plain.discard();
      throw objects.damage(
          "this is not tlog events, nor JSON; console text and logfmt cannot be read back");
    }
  }

  private void unwrapped(ContainerLines.@Nullable Line inner) throws IOException {
    if (inner == null) {
      return;
    }
    sawEvent |= inner.fromRuntime();
    Bytes content = new Bytes(inner.content().length);
    content.add(inner.content());
    if (isOneObject(content)) {
      object(content, inner);
    } else {
      plain.add(inner, sawEvent);
    }
  }

  /** A wrapper's line is whole, so one that is not JSON is something that the program printed. */
  private static boolean isOneObject(Bytes content) throws IOException {
    if (content.size() < 2
        || content.array()[0] != '{'
        || (content.array()[1] != '"' && content.array()[1] != ' ')) {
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

  private void object(Bytes raw, ContainerLines.@Nullable Line wrapper) throws IOException {
    Bytes object = asUtf8(raw);
    if (object != raw) {
      tellOnce.accept("bytes", name + ": bytes that are not UTF-8 are read as Latin-1");
    }
    Documents document = Documents.of(object);
    if (!document.requests().isEmpty()) {
      sawEvent(Timestamps.NONE);
      OtlpEvents.addAll(document.requests(), pending);
    } else if (wrapper == null && document.isDockers()) {
      unwrapped(containers.ofDocker(Documents.tree(object)));
    } else if (wrapper != null || !document.isJournals() || !journalsJson(Documents.tree(object))) {
      event(object, wrapper);
    }
  }

  /** The journal keeps a program's JSON as its message. */
  private boolean journalsJson(Map<?, ?> entry) throws IOException {
    String message = String.valueOf(entry.get("MESSAGE"));
    BigDecimal micros = Value.number(String.valueOf(entry.get("__REALTIME_TIMESTAMP")));
    if (message.startsWith("{\"")) {
      unwrapped(
          new ContainerLines.Line(
              message.getBytes(UTF_8),
              micros == null ? Timestamps.NONE : Timestamps.ofEpoch(micros),
              "",
              true));
    }
    return message.startsWith("{\"");
  }

  private void event(Bytes object, ContainerLines.@Nullable Line wrapper) throws IOException {
    try (JsonParser json = Documents.parser(object)) {
      view.parse(line.read(json));
    }
    if (!OtherLayouts.isOurs(view)) {
      firstAsWritten = sawEvent ? firstAsWritten : view.copy();
      view.parse(layouts.adopt(view, wrapper));
    }
    sawEvent(view.has(Key.TIME) ? view.time() : Timestamps.NONE);
    EventWriter event = new EventWriter();
    event.add(view.bytes(), view.offset(), view.length() - 1);
    event.optionalText("container", wrapper == null ? "" : wrapper.container());
    event.end();
    pending.add(event.array());
  }

  private void sawEvent(long time) {
    sawEvent = true;
    plain.before(time);
    long passedOver = plain.takePassedOver();
    if (passedOver > 0) {
      tellOnce.accept(
          "banner " + name,
          name
              + ": passed over "
              + passedOver
              + " line(s) of text above the JSON, which did not fit in memory");
    }
  }

  @Override
  public void close() throws IOException {
    objects.close();
  }
}
