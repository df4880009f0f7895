/** tlog beside Logback. The jar installs itself, so most applications need nothing from here. */
@NullMarked
package io.tlog.logback;

import org.jspecify.annotations.NullMarked;
