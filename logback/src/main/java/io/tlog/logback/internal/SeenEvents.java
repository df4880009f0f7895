package io.tlog.logback.internal;

import ch.qos.logback.classic.spi.ILoggingEvent;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A set of events by identity. It holds them weakly, because nobody knows when an event has passed
 * its last appender, which may be on another thread.
 */
final class SeenEvents {
  private final Set<Seen> events = ConcurrentHashMap.newKeySet();
  private final ReferenceQueue<ILoggingEvent> collected = new ReferenceQueue<>();

  private static final class Seen extends WeakReference<ILoggingEvent> {
    private final int hash;

    Seen(ILoggingEvent event, @Nullable ReferenceQueue<ILoggingEvent> queue) {
      super(event, queue);
      hash = System.identityHashCode(event);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      ILoggingEvent event = get();
      return this == other || (event != null && other instanceof Seen seen && seen.refersTo(event));
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  /** Returns whether the event is new. */
  boolean add(ILoggingEvent event) {
    prune();
    return events.add(new Seen(event, collected));
  }

  boolean contains(ILoggingEvent event) {
    if (events.isEmpty()) {
      return false;
    }
    prune();
    return events.contains(new Seen(event, null));
  }

  private void prune() {
    for (Reference<?> gone = collected.poll(); gone != null; gone = collected.poll()) {
      events.remove((Seen) gone);
    }
  }
}
