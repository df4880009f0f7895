package io.tlog.cli.input.json;

import java.time.Instant;

/**
 * What is known of an input of text besides its bytes.
 *
 * @param growing whether more may be added after its present end
 * @param pipe whether a read may block until its writer has more
 * @param changed when it last changed; for a pipe, now
 */
public record TextSource(String name, boolean growing, boolean pipe, Instant changed) {}
