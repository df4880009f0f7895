package io.tlog.cli.select;

import io.tlog.cli.keys.Value;
import io.tlog.cli.view.Spans;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.Shape;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One {@code --grep}: text in the message or in any value, however deep, in any case. */
final class Grep implements Condition {
  private static final List<Key> SEARCHED =
      List.of(
          Key.MESSAGE,
          Key.BODY,
          Key.EVENT_NAME,
          Key.LOGGER,
          Key.THREAD,
          Key.TAGS,
          Key.STATUS,
          Key.EVENTS,
          Key.VALUE);

  private final Matcher matcher;
  private final boolean mayBeId;

  Grep(String text) {
    matcher =
        Pattern.compile(text, Pattern.LITERAL | Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE)
            .matcher("");
    // Shorter text would turn up in random ids by chance.
    mayBeId = text.matches("\\p{XDigit}{8,32}");
  }

  @Override
  public boolean isMetBy(EventView event) {
    byte[] b = event.bytes();
    for (Key key : SEARCHED) {
      if (event.has(key) && isIn(b, event.at(key))) {
        return true;
      }
    }
    int fields = event.fieldCount();
    for (int i = 0; i < fields + event.labelCount(); i++) {
      if (isIn(b, Cbor.skip(b, i < fields ? event.field(i) : event.label(i - fields)))) {
        return true;
      }
    }
    return mayBeId
        && event.has(Key.TRACE)
        && isIn(Spans.traceOf(event) + " " + HexFormat.of().toHexDigits(event.high(Key.SPAN)));
  }

  private boolean isIn(String text) {
    return matcher.reset(text).find();
  }

  private boolean isIn(byte[] b, int item) {
    int value = Cbor.untag(b, item);
    boolean map = Cbor.is(b, value, Cbor.MAP);
    if (!map && !Cbor.is(b, value, Cbor.ARRAY)) {
      return isIn(
          Cbor.is(b, value, Cbor.TEXT) ? Cbor.text(b, value, "") : new Value(b, item).forPeople());
    }
    for (int at = Cbor.body(b, value), end = Cbor.contentEnd(b, value);
        at < end;
        at = Cbor.skip(b, at)) {
      at = map ? Cbor.skip(b, at) : at;
      if (isIn(b, at)) {
        return true;
      }
    }
    return Cbor.tag(b, item) == Tag.ERROR && isIn(Shape.text(b, item));
  }
}
