/** The SLF4J 2 provider. */
@NullMarked
package io.tlog.slf4j;

import org.jspecify.annotations.NullMarked;
