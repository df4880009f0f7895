/** Takes encoded events to the sinks that are configured now. */
@NullMarked
package io.tlog.internal.pipeline;

import org.jspecify.annotations.NullMarked;
