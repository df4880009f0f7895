/**
 * Finds what sets the selected requests apart from the others. {@link Requests} joins events into
 * requests, {@link Sample} keeps some of them, {@link Search} tests what they have, {@link Ranking}
 * orders what passed, and {@link Explanation} prints it.
 */
@NullMarked
package io.tlog.cli.why;

import org.jspecify.annotations.NullMarked;
