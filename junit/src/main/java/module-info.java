/** A JUnit Jupiter extension that gives each test its own logger. */
module io.tlog.junit {
  requires transitive io.tlog;
  requires transitive org.junit.jupiter.api;
  requires org.junit.platform.commons;
  requires static org.jspecify;

  exports io.tlog.junit;
}
