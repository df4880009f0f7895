package io.tlog.internal.config;

import io.tlog.internal.support.Waits;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/**
 * Reads the JDK's time zone rules on another thread while the library starts. The first line needs
 * them, and they are a tenth of the time that it takes.
 */
final class TimeZoneLoader implements Runnable {
  private TimeZoneLoader() {}

  static void start() {
    try {
      Waits.daemon("tlog-start", new TimeZoneLoader()).start();
    } catch (OutOfMemoryError | SecurityException e) {
      // Without a thread, the first line reads them itself.
    }
  }

  @Override
  public void run() {
    try {
      // Not the default zone, which the program may be about to set by its system property.
      String unused =
          DateTimeFormatter.ofPattern("uuuu-MM-dd", Locale.ROOT)
              .withZone(ZoneId.of("Etc/UTC"))
              .format(Instant.EPOCH);
    } catch (RuntimeException | Error e) {
      // Whoever needs them meets the same error, and can report it.
    }
  }
}
