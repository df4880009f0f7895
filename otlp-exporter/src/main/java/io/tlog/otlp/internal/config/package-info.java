/**
 * The sink's settings, as the OpenTelemetry specification's variables, options and code give them.
 */
@NullMarked
package io.tlog.otlp.internal.config;

import org.jspecify.annotations.NullMarked;
