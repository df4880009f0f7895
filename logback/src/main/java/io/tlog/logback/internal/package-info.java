/**
 * What tlog puts into Logback's context, and the two ways that logs take between them. Not promised
 * API.
 */
@NullMarked
package io.tlog.logback.internal;

import org.jspecify.annotations.NullMarked;
