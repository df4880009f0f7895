package io.tlog.internal.text;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Tag;

/**
 * Cuts each throwable's stack to a number of frames, and then lets another format write the event.
 */
public final class FrameLimit implements TextFormat {
  private final int most;
  private final TextFormat format;
  private final CborWriter copy = new CborWriter();
  private final EventView view = new EventView();

  public FrameLimit(int most, TextFormat format) {
    this.most = most;
    this.format = format;
  }

  @Override
  public void format(EventView event, Bytes out) {
    copy.reset(0);
    item(event.bytes(), event.offset());
    format.format(view.parse(copy.array(), 0).setNotes(event.notes(), 0), out);
  }

  private void item(byte[] b, int at) {
    int major = Cbor.major(b, at);
    if (major == Cbor.TAG) {
      int inner = Cbor.body(b, at);
      copy.add(b, at, inner - at);
      if (Cbor.tag(b, at) == Tag.ERROR && Cbor.is(b, inner, Cbor.MAP)) {
        error(b, inner);
      } else {
        item(b, inner);
      }
    } else if (major == Cbor.MAP || major == Cbor.ARRAY) {
      int end = Cbor.contentEnd(b, at);
      copy.add(b, at, Cbor.body(b, at) - at);
      for (int child = Cbor.body(b, at); child < end; child = Cbor.skip(b, child)) {
        item(b, child);
      }
      copy.add(b, end, Cbor.skip(b, at) - end);
    } else {
      copy.add(b, at, Cbor.skip(b, at) - at);
    }
  }

  private void error(byte[] b, int map) {
    copy.beginMap();
    for (int key = Cbor.body(b, map), end = Cbor.contentEnd(b, map);
        key < end;
        key = Cbor.skip(b, Cbor.skip(b, key))) {
      int value = Cbor.skip(b, key);
      item(b, key);
      int[] frames = Cbor.textEquals(b, key, "stack") ? Cbor.elements(b, value) : new int[0];
      if (frames.length > most) {
        copy.head(Cbor.ARRAY, most);
        copy.add(b, frames[0], frames[most] - frames[0]);
        copy.text("omitted").integer(frames.length - most);
      } else if (Cbor.textEquals(b, key, "printed")) {
        copy.text(shorten(Cbor.text(b, value, "")));
      } else {
        item(b, value);
      }
    }
    copy.end();
  }

  private String shorten(String printed) {
    StringBuilder kept = new StringBuilder();
    int frames = 0;
    for (String line : (printed.stripTrailing() + "\n").split("\\R", -1)) {
      boolean frame = line.stripLeading().startsWith("at ");
      if (!frame && frames > most) {
        kept.append('\t').append(Errors.omitted(frames - most)).append('\n');
      }
      frames = frame ? frames + 1 : 0;
      if (frames <= most) {
        kept.append(line).append('\n');
      }
    }
    return kept.toString().stripTrailing();
  }
}
