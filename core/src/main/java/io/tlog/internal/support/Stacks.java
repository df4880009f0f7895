package io.tlog.internal.support;

/**
 * Defences against a thread whose stack is nearly used up, where any call may throw
 * StackOverflowError.
 *
 * <p>The JDK's locks and collections are not safe against that: a lock can be left taken, and a
 * class whose initialiser overflows stays unusable for the life of the JVM. So code on a rare path
 * asks for room first, and the classes of the usual path are initialised early.
 */
public final class Stacks {
  /** About 8 KiB of compiled frames, and three times that when interpreted. */
  private static final int PROBE_FRAMES = 100;

  private Stacks() {}

  /** Throws StackOverflowError now, before any state changes, if there is little stack left. */
  public static void requireRoom() {
    long unused = descend(PROBE_FRAMES, 1, 2, 3, 4, 5, 6, 7);
  }

  public static boolean hasRoom() {
    try {
      requireRoom();
      return true;
    } catch (StackOverflowError e) {
      return false;
    }
  }

  /** The arguments are used after the call, so that each frame has to keep them. */
  private static long descend(int frames, long a, long b, long c, long d, long e, long f, long g) {
    if (frames == 0) {
      return a;
    }
    long below = descend(frames - 1, b, c, d, e, f, g, a + frames);
    return ((((((below ^ a) * b) ^ c) * d) ^ e) * f) ^ g;
  }

  /** Initialises the classes now, because their first use may come with no stack to spare. */
  public static void initializeEarly(Class<?>... types) {
    for (Class<?> type : types) {
      try {
        Class.forName(type.getName(), true, type.getClassLoader());
      } catch (ClassNotFoundException e) {
        throw new LinkageError(type.getName(), e);
      }
    }
  }
}
