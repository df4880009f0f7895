package io.tlog.internal.encode;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Caller;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the code that called the library. */
public final class CallSites {
  private static final StackWalker WALKER =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private static final Set<String> OUR_CLASSES =
      Set.of(
          "io.tlog.Tlog",
          "io.tlog.Logger",
          "io.tlog.Span",
          "io.tlog.EventBuilder",
          "io.tlog.SpanBuilder",
          "io.tlog.Recording",
          "io.tlog.LogRecording",
          "io.tlog.SpanRecording",
          "io.tlog.Logger$Internals",
          "io.tlog.Caller",
          "io.tlog.LineStream",
          "io.tlog.jdk.TlogHandler",
          "io.tlog.jdk.TracingClient",
          "java.io.PrintStream",
          "java.lang.System$Logger",
          "java.util.ArrayList");

  /** What stands between an application and us when it logs through another API. */
  private static final List<String> FACADES =
      List.of(
          "io.tlog.internal.",
          "io.tlog.jdk.TlogLoggerFinder",
          "io.tlog.slf4j.internal.",
          "org.slf4j.",
          "org.apache.log4j.",
          "java.util.logging.",
          "sun.util.logging.",
          "jdk.internal.logger.",
          "org.apache.commons.logging.",
          "org.apache.logging.",
          "org.jboss.logging.",
          "io.netty.util.internal.logging.",
          "org.apache.juli.logging.",
          "sun.nio.cs.",
          "java.io.");

  private static final ClassValue<Boolean> IS_LOGGING =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return isLogging(type.getName());
        }
      };

  private CallSites() {}

  private static boolean isLogging(String name) {
    return OUR_CLASSES.contains(name) || FACADES.stream().anyMatch(name::startsWith);
  }

  /**
   * Returns the frames from a log's caller up, for a sink that the log has reached. They are none
   * on another thread.
   */
  public static List<StackTraceElement> aboveRecording() {
    return Stream.of(new Throwable().getStackTrace())
        .dropWhile(frame -> !frame.getClassName().equals("io.tlog.LogRecording"))
        .dropWhile(frame -> isLogging(frame.getClassName()))
        .toList();
  }

  /** Returns up to {@code count} frames, starting {@code skip} above the library's caller. */
  public static List<StackWalker.StackFrame> walk(int skip, int count) {
    return WALKER.walk(
        frames ->
            frames
                .dropWhile(frame -> IS_LOGGING.get(frame.getDeclaringClass()))
                .skip(Math.max(0, skip))
                .limit(Math.max(0, count))
                .toList());
  }

  public static Caller toCaller(StackWalker.StackFrame frame) {
    return toCaller(frame.toStackTraceElement());
  }

  public static Caller toCaller(StackTraceElement frame) {
    String type = frame.getClassName();
    String folder = type.substring(0, type.lastIndexOf('.') + 1).replace('.', '/');
    return new Caller(
        type + "." + frame.getMethodName(),
        folder + requireNonNullElse(frame.getFileName(), "?"),
        Math.max(0, frame.getLineNumber()));
  }

  /** Writes {@code _c}. */
  public static void writeCaller(EventWriter out, int skip) {
    for (StackWalker.StackFrame frame : walk(skip, 1)) {
      write(toCaller(frame), out.key(Key.CALLER));
    }
  }

  /**
   * Writes {@code _c} for a call through a wrapper. If that is not on the stack, the nearest caller
   * stands.
   */
  public static void writeCallerOf(String wrapper, EventWriter out) {
    Optional<StackWalker.StackFrame> caller =
        WALKER.walk(
            frames ->
                frames
                    .dropWhile(frame -> !frame.getClassName().equals(wrapper))
                    .dropWhile(
                        frame ->
                            frame.getClassName().equals(wrapper)
                                || IS_LOGGING.get(frame.getDeclaringClass()))
                    .findFirst());
    if (caller.isPresent()) {
      write(toCaller(caller.get()), out.key(Key.CALLER));
    } else {
      writeCaller(out, 0);
    }
  }

  /** Writes a caller's untagged map. */
  public static void write(Caller caller, CborWriter out) {
    // Go caches callers by this number, so it must be the same in each run that shares a file.
    long site =
        (caller.function().hashCode() * 0x9E3779B97F4A7C15L + caller.file().hashCode())
            * 0xBF58476D1CE4E5B9L;
    out.head(Cbor.MAP, 4);
    out.text("p").integer((site >>> 4) + Math.max(0, caller.line()) + 1);
    out.text("n").text(caller.function());
    out.text("f").text(caller.file());
    out.text("l").integer(caller.line());
  }
}
