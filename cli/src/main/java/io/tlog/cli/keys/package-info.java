/** What the keys of events and of other programs' logs mean, and where their values are. */
@NullMarked
package io.tlog.cli.keys;

import org.jspecify.annotations.NullMarked;
