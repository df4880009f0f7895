/**
 * The lowest layer: parsing of settings, notices, clocks, locks, pools and bounded waits. It is
 * part of the seam, which the other modules may use.
 */
@NullMarked
package io.tlog.internal.support;

import org.jspecify.annotations.NullMarked;
