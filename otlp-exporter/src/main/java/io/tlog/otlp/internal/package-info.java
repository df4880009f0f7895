/** The sink's front, which callers append to, and the thread that drives everything behind it. */
@NullMarked
package io.tlog.otlp.internal;

import org.jspecify.annotations.NullMarked;
