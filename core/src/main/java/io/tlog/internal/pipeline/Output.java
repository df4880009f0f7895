package io.tlog.internal.pipeline;

import io.tlog.Sink;
import io.tlog.internal.process.Notices;
import io.tlog.internal.sink.OwnSink;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.PooledView;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A sink in a pipeline, with its destination's filter. Nothing that the sink throws gets out. */
public final class Output {
  final String text;
  final Sink sink;
  final boolean wantsCaller;
  final boolean isOurs;
  private final String name;
  private final @Nullable Predicate<EventView> filter;

  public Output(
      String text,
      String name,
      Sink sink,
      @Nullable Predicate<EventView> filter,
      boolean wantsCaller) {
    this.text = text;
    this.name = name;
    this.sink = sink;
    this.filter = filter;
    this.wantsCaller = wantsCaller;
    isOurs = sink instanceof OwnSink;
  }

  static Output of(Sink sink) {
    return new Output("", sink.getClass().getName(), sink, null, sink.wantsCaller());
  }

  /** Returns the sink behind its filter, for a caller who wants to see its failures. */
  public Sink filtered() {
    return (event, offset, length) -> {
      if (admits(event, offset)) {
        sink.write(event, offset, length);
      }
    };
  }

  public Sink sink() {
    return sink;
  }

  void write(byte[] event, int length, LongAdder dropped) {
    try {
      if (admits(event, 0)) {
        sink.write(event, 0, length);
      }
    } catch (Throwable e) {
      dropped.increment();
      Notices.warn(
          name,
          "an event was dropped ("
              + dropped.sum()
              + " so far): "
              + name
              + ": "
              + Notices.describe(e));
    }
  }

  private boolean admits(byte[] event, int offset) {
    if (filter == null) {
      return true;
    }
    PooledView pooled = PooledView.acquire();
    try {
      return filter.test(pooled.view.parse(event, offset));
    } finally {
      pooled.release();
    }
  }

  boolean flush(Duration timeout) {
    try {
      return sink.flush(timeout);
    } catch (Throwable e) {
      Notices.warn(name + " flush", "cannot flush " + name + ": " + Notices.describe(e));
      return false;
    }
  }

  void close() {
    try {
      if (!isOurs) {
        flush(Pipeline.FLUSH_TIMEOUT);
      }
      sink.close();
    } catch (Throwable e) {
      Notices.warn(name + " close", "cannot close " + name + ": " + Notices.describe(e));
    }
  }
}
