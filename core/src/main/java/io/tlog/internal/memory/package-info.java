/** Bounded containers for what is reused or remembered. Not promised API. */
@NullMarked
package io.tlog.internal.memory;

import org.jspecify.annotations.NullMarked;
