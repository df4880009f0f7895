package io.tlog.logback.internal;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The appender that tlog adds to the root logger. {@link RootPlace} decides where it is. */
final class RootAppender extends UnsynchronizedAppenderBase<ILoggingEvent> {
  private final Link link;
  private final RootPlace place;
  private final Predicate<ILoggingEvent> takes;

  RootAppender(Link link, RootPlace place) {
    this.link = link;
    this.place = place;
    takes = event -> place.isFor(this, event);
    setName("tlog");
    setContext(link.context);
  }

  /**
   * The usual guard costs a thread-local, and would lose what an argument's {@code toString} logs.
   */
  @Override
  public void doAppend(ILoggingEvent event) {
    append(event);
  }

  @Override
  protected void append(ILoggingEvent event) {
    link.take(event, takes);
  }

  @Override
  public void stop() {
    super.stop();
    place.onLeaving(this);
  }

  /**
   * Logback reports no detaching, but its list compares the appender with itself in order to remove
   * it. No log comes this way, so it is a signal that costs calls nothing.
   */
  @Override
  public boolean equals(@Nullable Object other) {
    if (this == other && isBeingDetached()) {
      place.onDetaching(this);
    }
    return this == other;
  }

  private static boolean isBeingDetached() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames.limit(10).anyMatch(frame -> frame.getMethodName().equals("detachAppender")));
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(this);
  }
}
