/** Batches records, sends them over gRPC or HTTP, and retries as the OTLP specification says. */
@NullMarked
package io.tlog.otlp.internal.send;

import org.jspecify.annotations.NullMarked;
