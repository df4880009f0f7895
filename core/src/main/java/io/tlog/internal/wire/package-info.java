/** The bytes of an event: written, checked, and walked in place. Not promised API. */
@NullMarked
package io.tlog.internal.wire;

import org.jspecify.annotations.NullMarked;
