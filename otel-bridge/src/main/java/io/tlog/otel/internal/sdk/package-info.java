/** Converts between events and the SDK's data, and registers tlog with autoconfigure. */
@NullMarked
package io.tlog.otel.internal.sdk;

import org.jspecify.annotations.NullMarked;
