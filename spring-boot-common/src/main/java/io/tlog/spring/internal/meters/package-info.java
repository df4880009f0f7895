/** Micrometer's meters, as metrics of tlog's. */
@NullMarked
package io.tlog.spring.internal.meters;

import org.jspecify.annotations.NullMarked;
