package io.tlog.spi;

import io.tlog.Sink;

/**
 * A sink that never logs during a write, and calls no library that does.
 *
 * <p>tlog guards other sinks against their own logs, which costs a thread-local look-up for each
 * event. It leaves the guard out when every sink makes this promise. A sink that breaks the promise
 * is entered again by what it logs.
 */
@FunctionalInterface
public interface NonLoggingSink extends Sink {}
