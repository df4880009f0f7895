package io.tlog.logback.internal;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import io.tlog.internal.seam.LoggingPeer;
import io.tlog.internal.support.TransportLoggers;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;

/**
 * The turbo filter that holds what the levels would drop, releases it before an error, and applies
 * {@code TLOG_LEVEL} and {@code TLOG_REPEATS}. Any turbo filter slows every call down, so it is in
 * the context only while it has work.
 *
 * <p>The application's filters decide first. Those that were added after this one are asked by it,
 * and it then gives a final answer, so none is asked twice. A held call is denied, which keeps it
 * from the appenders and from Micrometer's count.
 */
final class Gate extends TurboFilter {
  /** The arguments with which tlog's own logs pass through the filters. */
  static final Object[] OWN_LOG = {};

  /**
   * Older releases write a fluent call with no further check, once its level has been called
   * enabled.
   */
  private static final boolean SEES_FLUENT_CALLS =
      Stream.of(TurboFilter.class.getMethods())
          .anyMatch(method -> method.getName().equals("decide") && method.getParameterCount() == 2);

  private final Link link;

  private enum Fate {
    DROP,
    WRITE,
    HOLD
  }

  Gate(Link link) {
    this.link = link;
  }

  @Override
  public FilterReply decide(
      @Nullable Marker marker,
      Logger logger,
      Level level,
      @Nullable String format,
      Object @Nullable [] arguments,
      @Nullable Throwable error) {
    link.settle(logger.getName());
    // Logback passes the same for isDebugEnabled() and for a call with a null message.
    boolean asksOnly = format == null && arguments == null && error == null;
    Fate fate = arguments == OWN_LOG ? null : fate(logger, level, asksOnly);
    if (fate == null) {
      return FilterReply.NEUTRAL;
    }
    FilterReply theirs = FilterReply.NEUTRAL;
    for (Iterator<TurboFilter> later = later();
        theirs == FilterReply.NEUTRAL && later.hasNext(); ) {
      theirs = later.next().decide(marker, logger, level, format, arguments, error);
    }
    fate = overruled(fate, theirs);
    if (asksOnly) {
      return fate == Fate.WRITE || (fate == Fate.HOLD && (SEES_FLUENT_CALLS || !beginsFluentCall()))
          ? FilterReply.ACCEPT
          : FilterReply.DENY;
    }
    if (fate == Fate.HOLD) {
      link.intake.hold(
          logger,
          level,
          marker == null ? null : List.of(marker),
          null,
          format,
          arguments,
          error,
          null);
    }
    return reply(fate, logger, level, format);
  }

  @Override
  public FilterReply decide(Logger logger, org.slf4j.event.LoggingEvent call) {
    link.settle(logger.getName());
    Level level = Level.convertAnSLF4JLevel(call.getLevel());
    Fate fate = fate(logger, level, false);
    if (fate == null) {
      if (!hasOutlivedItsSpan(logger, level)) {
        return FilterReply.NEUTRAL;
      }
      fate = Fate.DROP;
    }
    FilterReply theirs = FilterReply.NEUTRAL;
    for (Iterator<TurboFilter> later = later();
        theirs == FilterReply.NEUTRAL && later.hasNext(); ) {
      theirs = later.next().decide(logger, call);
    }
    fate = overruled(fate, theirs);
    if (fate == Fate.HOLD) {
      link.intake.hold(
          logger,
          level,
          call.getMarkers(),
          call.getKeyValuePairs(),
          call.getMessage(),
          call.getArgumentArray(),
          call.getThrowable(),
          call.getCallerBoundary());
    }
    return reply(fate, logger, level, call.getMessage());
  }

  /**
   * Logback does not check a builder's level again, and the hold may be all that had enabled it.
   * The logger is asked last, since one of the application's filters may enable the level too.
   */
  private boolean hasOutlivedItsSpan(Logger logger, Level level) {
    return !level.isGreaterOrEqual(logger.getEffectiveLevel())
        && link.intake.frontOf(logger.getName()).isHoldable(LogbackLevels.toNumber(level))
        && !logger.isEnabledFor(level);
  }

  /** Returns null if tlog has nothing to add to Logback's own decision. */
  private @Nullable Fate fate(Logger logger, Level level, boolean asksOnly) {
    LoggingPeer pipeline = link.pipeline;
    int number = LogbackLevels.toNumber(level);
    // The debug logs of the exporter's connections have its headers, which Logback would print.
    if (number < 0
        && Thread.currentThread() instanceof TransportLoggers.OwnThread
        && TransportLoggers.includes(logger.getName())) {
      return Fate.DROP;
    }
    boolean enabled = level.isGreaterOrEqual(logger.getEffectiveLevel());
    boolean written =
        (link.isConfigured() && pipeline.hasOwnLevels())
            ? link.intake.frontOf(logger.getName()).isWritten(number)
            : enabled;
    if (written) {
      boolean watched =
          !asksOnly
              && (pipeline.limitsRepeats()
                  || (level.levelInt >= Level.ERROR_INT && pipeline.holds()));
      return enabled && !watched ? null : Fate.WRITE;
    }
    boolean held =
        pipeline.holds()
            && link.intake.frontOf(logger.getName()).isHoldable(number)
            && pipeline.currentSpan().isValid()
            && !Outlet.isReplaying();
    return held ? Fate.HOLD : enabled ? Fate.DROP : null;
  }

  private Iterator<TurboFilter> later() {
    Iterator<TurboFilter> filters = link.context.getTurboFilterList().iterator();
    boolean passed = false;
    while (!passed && filters.hasNext()) {
      passed = filters.next() == this;
    }
    return filters;
  }

  private static Fate overruled(Fate ours, FilterReply theirs) {
    return theirs == FilterReply.NEUTRAL
        ? ours
        : theirs == FilterReply.ACCEPT ? Fate.WRITE : Fate.DROP;
  }

  private FilterReply reply(Fate fate, Logger logger, Level level, @Nullable String format) {
    if (fate != Fate.WRITE
        || link.intake
            .frontOf(logger.getName())
            .suppresses(LogbackLevels.toNumber(level), format)) {
      return FilterReply.DENY;
    }
    if (level.levelInt >= Level.ERROR_INT) {
      link.pipeline.releaseHeld();
    }
    return FilterReply.ACCEPT;
  }

  private static boolean beginsFluentCall() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .limit(12)
                    .anyMatch(
                        frame ->
                            frame.getClassName().equals("org.slf4j.Logger")
                                && (frame.getMethodName().startsWith("at")
                                    || frame.getMethodName().equals("isEnabledForLevel"))));
  }

  @Override
  public void stop() {
    super.stop();
    link.onGateStopped();
  }
}
