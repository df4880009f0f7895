/** Joins tlog to a Logback that stays the SLF4J provider. */
module io.tlog.logback {
  requires transitive ch.qos.logback.classic;
  requires transitive ch.qos.logback.core;
  requires transitive io.tlog;
  requires org.slf4j;
  requires static org.jspecify;

  exports io.tlog.logback;

  provides ch.qos.logback.classic.spi.Configurator with
      io.tlog.logback.internal.Installer;
  provides io.tlog.SinkProvider with
      io.tlog.logback.internal.LogbackProvider;
}
