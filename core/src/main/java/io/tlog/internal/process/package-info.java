/** What the library needs of the JVM around it: standard streams, the exit, and bounded waits. */
@NullMarked
package io.tlog.internal.process;

import org.jspecify.annotations.NullMarked;
