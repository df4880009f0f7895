/** For people who write a {@link io.tlog.Sink}: events read in place, with no allocation. */
@NullMarked
package io.tlog.spi;

import org.jspecify.annotations.NullMarked;
