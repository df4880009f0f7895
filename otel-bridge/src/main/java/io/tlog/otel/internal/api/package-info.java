/** Gives events to OpenTelemetry's API. Nothing here needs the SDK. */
@NullMarked
package io.tlog.otel.internal.api;

import org.jspecify.annotations.NullMarked;
