/** Knows the current span, issues ids, and carries both across threads and processes. */
@NullMarked
package io.tlog.internal.span;

import org.jspecify.annotations.NullMarked;
