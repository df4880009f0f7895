/** What a pipeline and an exporter know of each other. */
@NullMarked
package io.tlog.internal.export;

import org.jspecify.annotations.NullMarked;
