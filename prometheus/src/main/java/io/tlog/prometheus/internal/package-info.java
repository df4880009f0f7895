/** The prometheus destination. It has no API of its own. */
@NullMarked
package io.tlog.prometheus.internal;

import org.jspecify.annotations.NullMarked;
