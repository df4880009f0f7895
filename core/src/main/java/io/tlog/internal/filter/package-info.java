/** Decides which topics are on, and which logs pass. */
@NullMarked
package io.tlog.internal.filter;

import org.jspecify.annotations.NullMarked;
