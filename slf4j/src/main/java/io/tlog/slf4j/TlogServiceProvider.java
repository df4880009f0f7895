package io.tlog.slf4j;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Libraries;
import io.tlog.internal.support.Notices;
import io.tlog.slf4j.internal.TlogSlf4jLogger;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/**
 * Makes tlog the backend of SLF4J. It is found on the class path; beside another provider, name it
 * in the system property {@code slf4j.provider}.
 */
public final class TlogServiceProvider implements SLF4JServiceProvider {
  private final Map<String, TlogSlf4jLogger> loggers = new ConcurrentHashMap<>();
  private final IMarkerFactory markers = new BasicMarkerFactory();
  private final ThreadMdc mdc = new ThreadMdc();

  /** SLF4J calls this. */
  public TlogServiceProvider() {}

  @Override
  public ILoggerFactory getLoggerFactory() {
    return name -> {
      // Not computeIfAbsent: the first use of Tlog may load a library that asks for its own logger.
      TlogSlf4jLogger known = loggers.get(name);
      if (known != null) {
        return known;
      }
      checkCore();
      TlogSlf4jLogger made = new TlogSlf4jLogger(name);
      return requireNonNullElse(loggers.putIfAbsent(name, made), made);
    };
  }

  @Override
  public IMarkerFactory getMarkerFactory() {
    return markers;
  }

  @Override
  public MDCAdapter getMDCAdapter() {
    return mdc;
  }

  @Override
  public String getRequestedApiVersion() {
    return "2.0.99";
  }

  @Override
  public void initialize() {
    ClassLoader loader = TlogServiceProvider.class.getClassLoader();
    if (loader != null) {
      IdleAppenders.report(loader);
      UnreadConfiguration.report(loader);
    }

    // logstash's kv() needs one of Logback's classes to load, and would throw in the middle of a
    // request.
    if (loader != null
        && loader.getResource("net/logstash/logback/argument/StructuredArguments.class") != null
        && loader.getResource("ch/qos/logback/core/Context.class") == null) {
      try {
        Class.forName(
            "ch.qos.logback.core.status.TlogStandIn",
            true,
            loader); // The Spring Boot starter has it.
      } catch (ClassNotFoundException | LinkageError e) {
        checkCore();
        Notices.tell(
            "logstash-logback-encoder is on the class path without logback-core, so its kv() will throw NoClassDefFoundError; add ch.qos.logback:logback-core");
      }
    }
  }

  static void checkCore() {
    try {
      // Initialising Logger exports the seam to this jar if only core is on the module path.
      Class.forName(io.tlog.Logger.class.getName());
      Libraries.check();
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw new IllegalStateException(Libraries.CORE_IS_TOO_OLD.formatted("tlog-slf4j"), e);
    }
  }
}
