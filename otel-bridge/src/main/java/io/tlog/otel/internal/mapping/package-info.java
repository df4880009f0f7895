/** What an event is in OpenTelemetry's terms. Every route out takes its answers from here. */
@NullMarked
package io.tlog.otel.internal.mapping;

import org.jspecify.annotations.NullMarked;
