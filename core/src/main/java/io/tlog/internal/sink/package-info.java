/** The sinks that need only the JDK: text, and files. */
@NullMarked
package io.tlog.internal.sink;

import org.jspecify.annotations.NullMarked;
