/**
 * A JUnit Jupiter extension that gives each test its own logger, or all of the process's events.
 */
module io.tlog.junit {
  requires transitive io.tlog;
  requires transitive org.junit.jupiter.api;
  requires java.logging;
  requires org.junit.platform.commons;
  requires static org.jspecify;

  exports io.tlog.junit;
}
