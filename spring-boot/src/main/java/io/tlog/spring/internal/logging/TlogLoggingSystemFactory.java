package io.tlog.spring.internal.logging;

import io.tlog.internal.support.Notices;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.logging.LoggingSystemFactory;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.util.ClassUtils;

/** Chooses tlog's logging system, unless SLF4J has chosen another backend that was left in. */
@Order(Ordered.HIGHEST_PRECEDENCE)
public final class TlogLoggingSystemFactory implements LoggingSystemFactory {
  private static final AtomicBoolean TOLD = new AtomicBoolean();

  @Override
  public @Nullable LoggingSystem getLoggingSystem(ClassLoader loader) {
    if (ClassUtils.isPresent("ch.qos.logback.classic.LoggerContext", loader)) {
      return besides("Logback", "spring-boot-starter-logging", "ch.qos.logback:logback-classic");
    }
    if (ClassUtils.isPresent("org.apache.logging.slf4j.SLF4JServiceProvider", loader)) {
      return besides(
          "Log4j", "spring-boot-starter-log4j2", "org.apache.logging.log4j:log4j-slf4j2-impl");
    }
    return new TlogLoggingSystem();
  }

  /** Boot has to configure the backend that gets the logs, or its properties would do nothing. */
  private static @Nullable LoggingSystem besides(String backend, String starter, String artifact) {
    boolean ours = LoggerFactory.getILoggerFactory().getClass().getName().startsWith("io.tlog.");
    if (TOLD.compareAndSet(false, true)) {
      Notices.tell(
          backend
              + " is still on the class path, and the order of the jars gave SLF4J's logs to "
              + (ours ? "tlog" : "it")
              + "; exclude org.springframework.boot:"
              + starter
              + ", or whatever else brings "
              + artifact
              + (backend.equals("Logback")
                  ? "; or keep Logback, with tlog-spring-boot-starter-logback in place of this starter"
                  : ""));
    }
    return ours ? new TlogLoggingSystem() : null;
  }
}
