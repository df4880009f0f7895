/**
 * The queue between callers and the worker: segments of records, in memory or mapped from the
 * spool.
 */
@NullMarked
package io.tlog.otlp.internal.journal;

import org.jspecify.annotations.NullMarked;
