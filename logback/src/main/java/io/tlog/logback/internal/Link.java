package io.tlog.logback.internal;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggerContextListener;
import ch.qos.logback.core.spi.ConfigurationEvent;
import io.tlog.Tlog;
import io.tlog.internal.export.Peer;
import io.tlog.internal.seam.LevelControl;
import io.tlog.internal.seam.LoggingPeer;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.LoggerFactory;

/**
 * Keeps tlog in Logback's context: an appender on the root logger, the ids in the MDC, and the
 * {@link Gate} while one is needed. It also gives tlog Logback's levels.
 *
 * <p>A reset removes the appender, and this listener puts it back. Stopping the context, as Spring
 * Boot does, removes the listener too, so the appender and the gate register it again whenever they
 * are stopped. If the application detaches the appender, the gate attaches it again before the next
 * log.
 *
 * <p>A reset also puts every logger at debug. Until the context is configured again, tlog keeps the
 * earlier levels, or a shutdown would fill its destinations with debug logs. The monitor is never
 * held while a logger's is taken, because Logback holds that one when it reports a new level.
 */
final class Link implements LoggerContextListener, Peer {
  private static volatile @Nullable Link installed;

  final LoggerContext context;
  final LoggingPeer pipeline;
  final Intake intake;
  final Outlet outlet;

  private final LevelControl levels = new LevelControl(Tlog.logger());
  private final Logger root;
  private final RootPlace place;
  private final Gate gate;

  private volatile boolean configured;
  private volatile boolean readsFile;
  private volatile boolean lacksIds;

  /** Whether the next log has to put the gate back, or to see to the appender's place. */
  private volatile boolean hasChores;

  private volatile boolean toldOfMasks;

  private Link(LoggerContext context) {
    this.context = context;
    root = context.getLogger(Logger.ROOT_LOGGER_NAME);
    pipeline = new LoggingPeer();
    intake = new Intake(context, pipeline);
    outlet = new Outlet(context, pipeline);
    gate = new Gate(this);
    place = new RootPlace(this, root);
    gate.setContext(context);
  }

  static Link install(LoggerContext context) {
    io.tlog.Logger unused = Tlog.logger(); // Its first use opens core's internals to this jar.
    Link link;
    synchronized (Link.class) {
      link = installed;
      if (link != null && link.context == context) {
        return link;
      }
      link = new Link(context);
      installed = link;
    }
    link.listen();
    context.addConfigurationEventListener(link::onConfigurationEvent);
    link.onReset(context);
    link.pipeline.join(link);
    return link;
  }

  /** Starts SLF4J if need be. Throws IllegalArgumentException if its provider is not Logback. */
  static Link open() {
    ILoggerFactory provider = LoggerFactory.getILoggerFactory();
    Link link = installed;
    if (provider instanceof LoggerContext context) {
      return link != null && link.context == context ? link : install(context);
    }
    if (link == null) {
      throw new IllegalArgumentException(
          "SLF4J's provider is " + provider.getClass().getName() + ", and not Logback");
    }
    return link;
  }

  private void listen() {
    if (!context.getCopyOfListenerList().contains(this)) {
      context.addListener(this);
    }
  }

  @Override
  public void onReset(LoggerContext unused) {
    configured = false;
    readsFile = false;
    place.attach();
    settingsChanged();
  }

  boolean isConfigured() {
    return configured;
  }

  /** Called before a log, to catch up with what Logback does not report. */
  void settle(String logger) {
    if (lacksIds && context.getMDCAdapter() != null) {
      settingsChanged();
    }
    if (place.attachIfMissing()) {
      settingsChanged();
    }
    if (!configured
        && Appenders.find(
                readsFile ? root : context.getLogger(logger),
                null,
                other -> !(other instanceof RootAppender))
            != null) {
      listen();
      takeLevels();
    }
  }

  /** A file usually gives the root its level last, so the other loggers say nothing until then. */
  @Override
  public void onLevelChange(Logger logger, Level level) {
    if (configured || !readsFile || logger.equals(root)) {
      takeLevels();
    }
  }

  /** The types are compared by name, because Logback's releases have different ones. */
  private void onConfigurationEvent(ConfigurationEvent event) {
    switch (event.getEventType().name()) {
      case "CONFIGURATION_STARTED" -> readsFile = true;
      case "CONFIGURATION_ENDED", "CONFIGURATION_ENDED_SUCCESSFULLY" -> onConfigured();
      case "CONFIGURATION_ENDED_WITH_XML_PARSING_ERRORS" -> readsFile = false;
      default -> {}
    }
  }

  @Override
  public void onStart(LoggerContext unused) {
    onConfigured();
  }

  private void onConfigured() {
    readsFile = false;
    listen();
    place.moveBehindOthers();
    takeLevels();
  }

  private synchronized void takeLevels() {
    Map<String, Integer> byName = new HashMap<>();
    for (Logger each : context.getLoggerList()) {
      Level own = each.getLevel();
      if (own != null) {
        byName.put(each.equals(root) ? "" : each.getName(), LogbackLevels.toThreshold(own));
      }
    }
    byName.merge("", levels.levelWithoutRule(), Math::max);
    levels.setDefaultLevels(byName);
    if (!configured) {
      configured = true;
      hasChores = true; // Code that sets the root's level adds its appenders afterwards.
    }
    settingsChanged();
  }

  @Override
  public void settingsChanged() {
    synchronized (this) {
      // Older releases of Logback give the context its MDC only after its configuration.
      boolean hasIds = IdsAdapter.install(context, pipeline);
      if (!place.isAttached() || !configured || !hasIds || pipeline.needsFilter()) {
        gate.start();
        context.getTurboFilterList().addIfAbsent(gate);
      } else {
        context.getTurboFilterList().remove(gate);
      }
      lacksIds = !hasIds;
    }
    if (!toldOfMasks && pipeline.masks()) {
      toldOfMasks = true;
      Notices.tell(
          "masks apply to tlog's destinations and its own logs; Logback's appenders get SLF4J's logs as they are");
    }
  }

  void onGateStopped() {
    hasChores = true;
    listen();
  }

  void onAppenderLeaving() {
    listen();
    settingsChanged();
  }

  /** Takes a log from the root's appender. */
  void take(ILoggingEvent event, Predicate<ILoggingEvent> takes) {
    if (hasChores) {
      hasChores = false;
      // A listener to levels may log, and Logback then holds the monitor of that level's logger.
      if (context.getLoggerList().stream().noneMatch(Thread::holdsLock)) {
        place.moveBehindOthers();
      }
      settingsChanged();
    }
    if (configured || intake.passesLevels(event)) {
      intake.take(event, true, takes);
    }
  }

  @Override
  public int replay(EventView log) {
    return outlet.replay(log);
  }

  @Override
  public boolean isResetResistant() {
    return true;
  }

  @Override
  public void onStop(LoggerContext unused) {}
}
