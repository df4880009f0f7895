package io.tlog.cli.select;

import io.tlog.cli.keys.Lookup;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.util.List;

/**
 * {@code --fields} where the output has to be events: it removes the other fields. Built-in keys
 * and labels stay, and so does the error that fails a span.
 */
final class OnlyFields extends EventConsumer.Step {
  private final List<Lookup> kept;
  private final Bytes out = new Bytes(256);
  private final EventView view = new EventView();

  OnlyFields(List<Lookup> kept, EventConsumer next) {
    super(next);
    this.kept = kept;
  }

  @Override
  public void accept(EventView event) throws IOException {
    byte[] b = event.bytes();
    int failure = event.kind() == EventView.FINISH ? event.errorField() : Cbor.ABSENT;
    int from = event.offset();
    out.reset();
    for (int i = 0; i < event.fieldCount(); i++) {
      int key = event.field(i);
      if (key != failure && kept.stream().noneMatch(name -> name.covers(b, key))) {
        out.add(b, from, key - from);
        from = Cbor.skip(b, Cbor.skip(b, key));
      }
    }
    out.add(b, from, event.offset() + event.length() - from);
    next.accept(view.parse(out.array()));
  }
}
