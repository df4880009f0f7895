/** Turns the journal's events into each signal's records. Only the worker's thread runs here. */
@NullMarked
package io.tlog.otlp.internal.lane;

import org.jspecify.annotations.NullMarked;
