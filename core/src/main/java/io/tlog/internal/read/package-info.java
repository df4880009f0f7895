/** Turns a file into whole events in the current dialect. Not promised API. */
@NullMarked
package io.tlog.internal.read;

import org.jspecify.annotations.NullMarked;
