/**
 * The .ez stream: LZ77 with no blocks, so that every write is whole on its own. Not promised API.
 */
@NullMarked
package io.tlog.internal.ez;

import org.jspecify.annotations.NullMarked;
