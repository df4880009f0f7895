/** An SLF4J 2 provider that records through tlog. */
module io.tlog.slf4j {
  requires transitive io.tlog;
  requires transitive org.slf4j;
  requires static org.jspecify;

  exports io.tlog.slf4j;
  exports io.tlog.slf4j.internal to
      org.slf4j;

  provides org.slf4j.spi.SLF4JServiceProvider with
      io.tlog.slf4j.TlogServiceProvider;
}
