/**
 * Makes events of text: our JSON, other loggers' and tracers', and what container tools put around
 * it.
 */
@NullMarked
package io.tlog.cli.input.json;

import org.jspecify.annotations.NullMarked;
