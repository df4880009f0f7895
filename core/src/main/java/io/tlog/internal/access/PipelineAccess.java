package io.tlog.internal.access;

import io.tlog.internal.support.Libraries;

/** The name by which the other jars of release 0.2.0 look for a core that they can work with. */
public final class PipelineAccess {
  private PipelineAccess() {}

  /** If this were missing, they would take core for an older release and say so. */
  @SuppressWarnings("DoNotCallSuggester") // Only those jars call it.
  public static void checkVersions() {
    throw new IllegalStateException(
        Libraries.MIXED + "tlog-core is newer than a jar of 0.2.0" + Libraries.FIX);
  }
}
