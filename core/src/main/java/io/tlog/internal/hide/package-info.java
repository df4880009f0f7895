/** Decides what is hidden: the values of secret keys, and the text that a mask finds. */
@NullMarked
package io.tlog.internal.hide;

import org.jspecify.annotations.NullMarked;
