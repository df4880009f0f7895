/** Loggers for tests. */
@NullMarked
package io.tlog.junit;

import org.jspecify.annotations.NullMarked;
