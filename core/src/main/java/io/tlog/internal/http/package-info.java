/** OpenTelemetry's conventions for HTTP spans, for the JDK's helpers and for Spring. */
@NullMarked
package io.tlog.internal.http;

import org.jspecify.annotations.NullMarked;
