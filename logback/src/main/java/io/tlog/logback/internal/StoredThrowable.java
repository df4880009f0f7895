package io.tlog.logback.internal;

import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxy;
import io.tlog.internal.text.Thrown;
import org.jspecify.annotations.Nullable;

/**
 * An exception whose object is gone, because its log was held or a mask has changed its message.
 * Appenders cast to Logback's own class and ask for the object, so a stand-in has its message and
 * its frames.
 */
final class StoredThrowable extends ThrowableProxy {
  private final Thrown stored;

  StoredThrowable(Thrown stored) {
    super(StandIn.of(stored));
    this.stored = stored;
  }

  @Override
  public String getClassName() {
    return stored.type();
  }

  @Override
  public int getCommonFrames() {
    return stored.shared();
  }

  @Override
  public @Nullable IThrowableProxy getCause() {
    return stored.cause() == null ? null : new StoredThrowable(stored.cause());
  }

  @Override
  public IThrowableProxy[] getSuppressed() {
    return stored.suppressed().stream().map(StoredThrowable::new).toArray(IThrowableProxy[]::new);
  }

  @SuppressWarnings("OverrideThrowableToString") // It has to name the class that was thrown.
  private static final class StandIn extends Exception {
    private final String summary;

    private StandIn(Thrown stored) {
      super(stored.message(), stored.cause() == null ? null : of(stored.cause()));
      summary = stored.summary();
    }

    static StandIn of(Thrown stored) {
      StandIn error = new StandIn(stored);
      error.setStackTrace(
          stored.frames().stream().map(Thrown::parseFrame).toArray(StackTraceElement[]::new));
      stored.suppressed().forEach(each -> error.addSuppressed(of(each)));
      return error;
    }

    @Override
    public String toString() {
      return summary;
    }
  }
}
