package io.tlog.internal.pipeline;

import static java.util.Objects.requireNonNull;

import io.tlog.Sink;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.wire.RecordSink;
import io.tlog.spi.CursorSink;
import io.tlog.spi.EventCursor;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Lets an output lend its record to a {@link CursorSink}, by a way that the API does not show. */
public abstract class Cursors {
  private static volatile @Nullable Cursors instance;

  /** {@link EventCursor} makes the one instance as it is initialised. */
  public static void install(Cursors cursors) {
    instance = cursors;
  }

  protected abstract RecordSink lendingTo(CursorSink sink);

  /** Returns null for a sink that takes bytes, as a cursor sink may also choose to. */
  static @Nullable RecordSink takerOfRecords(Sink sink) {
    if (sink instanceof CursorSink cursors && !overridesWriteOfBytes(sink)) {
      Stacks.initializeEarly(EventCursor.class);
      return requireNonNull(instance).lendingTo(cursors);
    }
    return sink instanceof RecordSink records ? records : null;
  }

  private static boolean overridesWriteOfBytes(Sink sink) {
    try {
      Method write = sink.getClass().getMethod("write", byte[].class, int.class, int.class);
      return write.getDeclaringClass() != CursorSink.class;
    } catch (NoSuchMethodException | LinkageError e) {
      return true;
    }
  }
}
