/** The one page that is both the report and the live view, and the rows that it reads. */
@NullMarked
package io.tlog.cli.page;

import org.jspecify.annotations.NullMarked;
