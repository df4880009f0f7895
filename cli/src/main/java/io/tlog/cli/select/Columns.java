package io.tlog.cli.select;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.Sink;
import io.tlog.cli.keys.Lookup;
import io.tlog.cli.keys.Value;
import io.tlog.cli.output.ForwardingSink;
import io.tlog.cli.view.Spans;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.io.IOException;
import java.util.List;
import java.util.StringJoiner;

/**
 * {@code --fields} where the output is lines: it makes rows that have just those values, with null
 * for one that is missing. A span is one row, at its finish. A row with no value at all is left
 * out.
 */
public final class Columns extends EventConsumer.Step {
  private final List<Lookup> columns;
  private final Spans spans = new Spans(span -> row(span.events()));
  private final CborWriter out = new CborWriter();
  private final EventView view = new EventView();

  public Columns(List<Lookup> columns, EventConsumer next) {
    super(next);
    this.columns = columns;
  }

  @Override
  public void accept(EventView event) throws IOException {
    spans.add(event);
    if (!event.has(Key.SPAN) || event.kind() == EventView.LOG || event.kind() == EventView.METRIC) {
      row(List.of(event));
    }
  }

  private void row(List<EventView> events) throws IOException {
    boolean any = false;
    out.reset(0);
    out.beginMap();
    for (Lookup column : columns) {
      Value last = column.in(events.get(events.size() - 1));
      // A span's time is that of its start.
      Value value =
          events.size() > 1 && (last == null || last.tag() == Tag.TIME)
              ? column.in(events.get(0))
              : last;
      value = value == null ? last : value;
      any |= value != null;
      out.text(column.name);
      if (value == null) {
        out.add(Cbor.NULL);
      } else if (value.tag() == Tag.LEVEL) {
        out.text(value.text());
      } else {
        value.copyTo(out);
      }
    }
    out.end();
    if (any) {
      next.accept(view.parse(out.array()));
    }
  }

  @Override
  public void end() throws IOException {
    spans.end();
    next.end();
  }

  /** Returns a sink that prints each row as its values with tabs between them. */
  public static Sink asText(Sink lines) {
    return new ForwardingSink(lines) {
      @Override
      public void write(byte[] b, int offset, int length) throws IOException {
        StringJoiner line = new StringJoiner("\t", "", "\n");
        for (int key = offset + 1;
            key < offset + length - 1;
            key = Cbor.skip(b, Cbor.skip(b, key))) {
          Value value = new Value(b, Cbor.skip(b, key));
          line.add(Cbor.isNothing(b, value.untagged()) ? "-" : Text.oneLine(value.forPeople()));
        }
        byte[] text = line.toString().getBytes(UTF_8);
        lines.write(text, 0, text.length);
      }
    };
  }
}
