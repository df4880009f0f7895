/**
 * The top layer, and part of the seam: what the other modules may ask of the layers that are closed
 * to them.
 */
@NullMarked
package io.tlog.internal.access;

import org.jspecify.annotations.NullMarked;
