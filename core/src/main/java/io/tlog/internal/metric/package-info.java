/** Adds metric values up where they are observed, and turns the totals into point events. */
@NullMarked
package io.tlog.internal.metric;

import org.jspecify.annotations.NullMarked;
