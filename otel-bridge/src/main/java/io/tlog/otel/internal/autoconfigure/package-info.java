/** Plugs the public processors into the SDK's autoconfiguration. */
@NullMarked
package io.tlog.otel.internal.autoconfigure;

import org.jspecify.annotations.NullMarked;
