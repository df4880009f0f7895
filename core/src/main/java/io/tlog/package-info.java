/** Logs, traces and metrics as one kind of event. Start at {@link io.tlog.Tlog}. */
@NullMarked
package io.tlog;

import org.jspecify.annotations.NullMarked;
