/** Turns Java values into the wire format. */
@NullMarked
package io.tlog.internal.encode;

import org.jspecify.annotations.NullMarked;
