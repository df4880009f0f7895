/** Puts a host together from the route through the API and, where there is one, the SDK. */
@NullMarked
package io.tlog.otel.internal.host;

import org.jspecify.annotations.NullMarked;
