/**
 * Writes OTLP's protobuf straight from event bytes. Field numbers are those of opentelemetry-proto.
 */
@NullMarked
package io.tlog.otlp.internal.proto;

import org.jspecify.annotations.NullMarked;
