/** Spring Boot's logging system, and its properties as tlog's settings. */
@NullMarked
package io.tlog.spring.internal.logging;

import org.jspecify.annotations.NullMarked;
