package io.tlog.internal.text;

import io.tlog.internal.wire.Cbor;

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
}
