package io.tlog.internal.encode;

import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The encoded text of stack frames, since an application's errors pass through the same few
 * thousand. The cache is shared with no lock: an entry is immutable, and a race only costs another
 * encoding.
 */
final class StackFrames {
  private static final int LONGEST = 512;
  private static final @Nullable Entry[] CACHE = new Entry[4096];

  /**
   * It copies the frame, because the JVM's own may refer to its class and so pin a class loader.
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Entry(StackTraceElement frame, byte[] item) {}

  private StackFrames() {}

  static void write(@Nullable StackTraceElement frame, CborWriter out) {
    if (frame == null) {
      out.text("null");
      return;
    }
    int hash = frame.hashCode();
    int slot = (hash ^ (hash >>> 16)) & (CACHE.length - 1);
    Entry known = CACHE[slot];
    if (known != null && known.frame.equals(frame)) {
      out.add(known.item);
      return;
    }
    String text = frame.toString();
    int start = out.size();
    out.text(text);
    if (text.length() <= LONGEST && Cbor.length(out.array(), start) == text.length()) {
      CACHE[slot] =
          new Entry(
              new StackTraceElement(
                  frame.getClassLoaderName(),
                  frame.getModuleName(),
                  frame.getModuleVersion(),
                  frame.getClassName(),
                  frame.getMethodName(),
                  frame.getFileName(),
                  frame.getLineNumber()),
              Arrays.copyOfRange(out.array(), start, out.size()));
    }
  }
}
