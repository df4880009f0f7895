/** What SLF4J must be able to reach by reflection. Not promised API. */
@NullMarked
package io.tlog.slf4j.internal;

import org.jspecify.annotations.NullMarked;
