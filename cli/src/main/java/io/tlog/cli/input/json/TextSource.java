package io.tlog.cli.input.json;

import java.time.Instant;

/**
 * What is known of an input of text besides its bytes.
 *
 * @param growing whether more may be added after its present end
 * @param pipe whether a read may block until its writer has more
 * @param changed when it last changed; for a pipe, now
 * @param start how many bytes were passed over before the text
 */
public record TextSource(String name, boolean growing, boolean pipe, Instant changed, long start) {
  public TextSource startingAt(long offset) {
    return new TextSource(name, growing, pipe, changed, offset);
  }

  /** What is said once if the input has a hole. */
  public String nulNotice() {
    return name
        + ": passed over NUL bytes, which logrotate's copytruncate or a crash leaves in a file";
  }
}
