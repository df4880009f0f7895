/** A Spring application's settings for tlog, as both starters apply them. Not promised API. */
@NullMarked
package io.tlog.spring.internal.settings;

import org.jspecify.annotations.NullMarked;
