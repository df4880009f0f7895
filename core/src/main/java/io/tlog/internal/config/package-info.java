/** Reads the environment and destinations, and makes the process's pipeline from them. */
@NullMarked
package io.tlog.internal.config;

import org.jspecify.annotations.NullMarked;
