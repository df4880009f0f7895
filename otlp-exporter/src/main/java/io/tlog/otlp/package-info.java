/**
 * Sends events to an OTLP endpoint. {@code TLOG_OUTPUT=otlp} needs no code; {@link
 * io.tlog.otlp.OtlpSink} is for set-up in code.
 */
@NullMarked
package io.tlog.otlp;

import org.jspecify.annotations.NullMarked;
