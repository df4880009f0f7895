package io.tlog.internal.text;

import io.tlog.internal.wire.Cbor;
import java.util.List;
import java.util.stream.Stream;

/** Reads a caller's map. */
public final class Callers {
  private Callers() {}

  public static String file(byte[] b, int caller) {
    return Cbor.text(b, Cbor.member(b, caller, "f"), "");
  }

  public static String function(byte[] b, int caller) {
    return Cbor.text(b, Cbor.member(b, caller, "n"), "");
  }

  public static long line(byte[] b, int caller) {
    return Cbor.integer(b, Cbor.member(b, caller, "l"), 0);
  }

  static String fileAndLine(byte[] b, int caller, boolean withFolders) {
    String file = file(b, caller);
    return (withFolders ? file : file.substring(file.lastIndexOf('/') + 1)) + ":" + line(b, caller);
  }

  /** Returns {@code Class.method}. */
  static String shortFunction(byte[] b, int caller) {
    String name = function(b, caller);
    return name.substring(name.lastIndexOf('.', name.lastIndexOf('.') - 1) + 1);
  }

  /**
   * Returns the caller and, if this thread is still in that call, the frames above it. It is empty
   * if the caller is absent.
   */
  public static List<StackTraceElement> stack(byte[] b, int caller) {
    if (caller == Cbor.ABSENT) {
      return List.of();
    }
    StackTraceElement own =
        Thrown.parseFrame(function(b, caller) + "(" + fileAndLine(b, caller, false) + ")");
    List<StackTraceElement> live =
        Stream.of(new Throwable().getStackTrace())
            .dropWhile(
                frame ->
                    frame.getLineNumber() != own.getLineNumber()
                        || !frame.getMethodName().equals(own.getMethodName())
                        || !frame.getClassName().equals(own.getClassName()))
            .toList();
    return live.isEmpty() ? List.of(own) : live;
  }
}
