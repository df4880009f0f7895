/** What Micrometer would have measured of Logback. */
@NullMarked
package io.tlog.spring.internal.metrics;

import org.jspecify.annotations.NullMarked;
