package io.tlog.internal.seam;

import org.jspecify.annotations.Nullable;

/**
 * What another logging API says about where a call came from.
 *
 * @param boundary the class whose caller is the log's caller; null if the call has long returned
 * @param thread the thread's name, or null for the present thread
 * @param epochNanos the time, or 0 for now
 */
public record CallOrigin(@Nullable String boundary, @Nullable String thread, long epochNanos) {}
