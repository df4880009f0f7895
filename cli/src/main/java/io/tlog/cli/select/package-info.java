/** Chooses events, keeping spans and traces whole. */
@NullMarked
package io.tlog.cli.select;

import org.jspecify.annotations.NullMarked;
