/** Events as console text, JSON and logfmt, written straight from their bytes. Not promised API. */
@NullMarked
package io.tlog.internal.text;

import org.jspecify.annotations.NullMarked;
