/** Offers a bridge that {@code TLOG_BRIDGE} may install, with no call by the application. */
@NullMarked
package io.tlog.otel.internal.automatic;

import org.jspecify.annotations.NullMarked;
