/** The starter for an application that keeps Logback. Not promised API. */
@NullMarked
package io.tlog.spring.internal.logback;

import org.jspecify.annotations.NullMarked;
