/** Joins tlog to the JDK's own HTTP server, HTTP client and logging APIs. */
@NullMarked
package io.tlog.jdk;

import org.jspecify.annotations.NullMarked;
