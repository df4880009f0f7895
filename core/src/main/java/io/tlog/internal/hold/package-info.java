/** Keeps the logs that the levels would drop, for the traces that go wrong. */
@NullMarked
package io.tlog.internal.hold;

import org.jspecify.annotations.NullMarked;
