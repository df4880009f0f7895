package io.tlog.logback.internal;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a {@link RootAppender} on the root logger, and not as its first, since applications cast
 * the first to their own type.
 *
 * <p>Logback cannot move an appender in one step, so a new one is added before the old one is
 * removed. A log under way meets either or both, and the old one notes what it takes.
 */
@SuppressWarnings("ReferenceEquality") // The appender's equals looks at the stack.
final class RootPlace {
  private final Link link;
  private final Logger root;
  private final SeenEvents takenByFormer = new SeenEvents();

  // The root's monitor, which adding an appender takes anyway, guards the moves.
  private volatile RootAppender current;
  private volatile boolean moving;
  private volatile boolean attached;
  private volatile @Nullable Thread detacher;

  RootPlace(Link link, Logger root) {
    this.link = link;
    this.root = root;
    current = new RootAppender(link, this);
  }

  /** It is false from just before the appender is removed. */
  boolean isAttached() {
    return attached;
  }

  /** Returns whether {@link #isAttached} may have changed. */
  boolean attachIfMissing() {
    // The thread that has detached the appender is past that, and may have added it again itself.
    if (root.isAttached(current) && (attached || detacher != Thread.currentThread())) {
      return false;
    }
    attach();
    return true;
  }

  void attach() {
    synchronized (root) {
      current.start();
      root.addAppender(current);
      attached = true;
      detacher = null;
    }
  }

  /** The caller must hold no other logger's monitor, because Logback takes the root's first. */
  void moveBehindOthers() {
    synchronized (root) {
      RootAppender former = current;
      Iterator<Appender<ILoggingEvent>> all = root.iteratorForAppenders();
      if (all.hasNext() && former == all.next() && all.hasNext()) {
        moving = true;
        try {
          current = new RootAppender(link, this);
          attach();
          root.detachAppender(former);
        } finally {
          moving = false;
        }
      }
    }
  }

  /** Whether this appender is the one to take the event. */
  boolean isFor(RootAppender appender, ILoggingEvent event) {
    if (appender == current) {
      return !takenByFormer.contains(event);
    }
    // An application that restores the appenders which it once saw may bring back a former one.
    if (!moving && root.isAttached(appender)) {
      return false;
    }
    return takenByFormer.add(event);
  }

  void onDetaching(RootAppender appender) {
    if (appender == current) {
      detacher = Thread.currentThread();
      onLeaving(appender);
    }
  }

  void onLeaving(RootAppender appender) {
    if (appender == current) {
      attached = false;
      link.onAppenderLeaving();
    }
  }
}
