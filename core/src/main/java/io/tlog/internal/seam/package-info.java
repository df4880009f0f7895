/** What our other modules may ask of a pipeline, with one class for each role. */
@NullMarked
package io.tlog.internal.seam;

import org.jspecify.annotations.NullMarked;
