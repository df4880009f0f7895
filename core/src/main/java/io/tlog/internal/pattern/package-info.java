/** Lines in Logback's pattern language, with Spring Boot's additions. */
@NullMarked
package io.tlog.internal.pattern;

import org.jspecify.annotations.NullMarked;
