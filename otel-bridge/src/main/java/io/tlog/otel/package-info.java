/**
 * Joins tlog to OpenTelemetry: {@link io.tlog.otel.OtelBridge} one way, and the processors the
 * other.
 */
@NullMarked
package io.tlog.otel;

import org.jspecify.annotations.NullMarked;
