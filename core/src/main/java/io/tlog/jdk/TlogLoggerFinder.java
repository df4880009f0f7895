package io.tlog.jdk;

import static java.util.Objects.requireNonNull;

import io.tlog.EventBuilder;
import io.tlog.Tlog;
import io.tlog.internal.hide.FormatCall;
import io.tlog.internal.seam.LoggingFrontEnd;
import io.tlog.internal.support.Notices;
import java.text.MessageFormat;
import java.util.ResourceBundle;
import org.jspecify.annotations.Nullable;

/**
 * Makes tlog the backend of {@link System.Logger}. To opt in, put this class's name in the file
 * {@code META-INF/services/java.lang.System$LoggerFinder}. Levels are treated as by {@link
 * TlogHandler}.
 */
public final class TlogLoggerFinder extends System.LoggerFinder {
  /** Made by the JDK. */
  public TlogLoggerFinder() {}

  @Override
  public System.Logger getLogger(String name, Module module) {
    return new Adapter(name);
  }

  private static final class Adapter implements System.Logger {
    private final String name;

    /** Found late, because the JDK asks for loggers while tlog itself is starting. */
    private @Nullable LoggingFrontEnd logger;

    Adapter(String name) {
      this.name = name;
    }

    private LoggingFrontEnd logger() {
      if (logger == null) {
        io.tlog.Logger root = Tlog.logger();
        if (root == null) {
          return new LoggingFrontEnd(Tlog.builder().build().named(name));
        }
        logger = new LoggingFrontEnd(root.named(name));
      }
      return logger;
    }

    @Override
    public String getName() {
      return name;
    }

    @Override
    public boolean isLoggable(System.Logger.Level level) {
      return level != System.Logger.Level.OFF
          && logger().isEnabled(TlogHandler.level(level.getSeverity()).number())
          && logger().admitsTags();
    }

    @Override
    public void log(
        System.Logger.Level level,
        @Nullable ResourceBundle bundle,
        @Nullable String message,
        @Nullable Throwable error) {
      if (passes(level, message)) {
        EventBuilder event = logger().begin(TlogHandler.level(level.getSeverity()).number(), null);
        (error == null ? event : event.put("err", error)).log(Bundles.localised(bundle, message));
      }
    }

    @Override
    public void log(
        System.Logger.Level level,
        @Nullable ResourceBundle bundle,
        @Nullable String format,
        Object @Nullable ... arguments) {
      if (!passes(level, format)) {
        return;
      }
      String message = Bundles.localised(bundle, format);
      EventBuilder event = logger().begin(TlogHandler.level(level.getSeverity()).number(), null);
      if (arguments != null && arguments.length > 0) {
        FormatCall call = FormatCall.ofMessageFormat(message, arguments, logger().hiding());
        try {
          message = MessageFormat.format(call.format(), call.forMessageFormat());
        } catch (RuntimeException e) {
          event.put("!BADFORMAT", Notices.describe(e)).put("args", call.arguments());
        }
      }
      event.log(message);
    }

    @Override
    public void log(System.Logger.Level level, Object value) {
      requireNonNull(value, "value");
      if (passes(level, value instanceof String text ? text : value.getClass().getName())) {
        LoggingFrontEnd front = logger();
        front.end(
            front.begin(TlogHandler.level(level.getSeverity()).number(), null),
            "{}",
            new Object[] {value},
            1);
      }
    }

    private boolean passes(System.Logger.Level level, @Nullable String pattern) {
      return isLoggable(level)
          && !logger().suppresses(TlogHandler.level(level.getSeverity()).number(), pattern);
    }
  }
}
