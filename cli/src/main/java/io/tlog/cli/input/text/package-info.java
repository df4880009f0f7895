/** Makes logs of lines of text: the patterns of Logback, Log4j and JUL, and our own console's. */
@NullMarked
package io.tlog.cli.input.text;

import org.jspecify.annotations.NullMarked;
