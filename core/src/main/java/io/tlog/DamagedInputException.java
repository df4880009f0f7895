package io.tlog;

import java.io.IOException;

/** A stretch of input cannot be read. The reader that threw this goes on after that stretch. */
public final class DamagedInputException extends IOException {
  /** Where the damage starts. */
  private final long offset;

  /** Describes the damage at an offset of the named input. */
  public DamagedInputException(String name, long offset, String cause) {
    super(name + ": offset " + offset + ": " + cause);
    this.offset = offset;
  }

  /** Returns where the damage starts, in bytes. */
  public long offset() {
    return offset;
  }
}
