/** Spans in a Spring application: the bridge, observations, and context propagation. */
@NullMarked
package io.tlog.spring.internal.tracing;

import org.jspecify.annotations.NullMarked;
