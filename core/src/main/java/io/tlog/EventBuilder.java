package io.tlog;

import org.jspecify.annotations.Nullable;

/**
 * A log in the making. It is a reused object: keep it to one chain of calls on one thread, ending
 * in {@link #log}. A chain that never ends does no harm.
 */
public final class EventBuilder {
  static final EventBuilder OFF = new EventBuilder(null);

  private final @Nullable LogRecording recording;

  EventBuilder(@Nullable LogRecording recording) {
    this.recording = recording;
  }

  /** Adds a text field. */
  public EventBuilder put(String key, @Nullable String value) {
    if (recording != null && recording.isHeld()) {
      try {
        recording.put(key, value);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Adds an integer field. */
  public EventBuilder put(String key, long value) {
    if (recording != null && recording.isHeld()) {
      try {
        recording.put(key, value);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Adds a floating-point field. */
  public EventBuilder put(String key, double value) {
    if (recording != null && recording.isHeld()) {
      try {
        recording.put(key, value);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Adds a boolean field. */
  public EventBuilder put(String key, boolean value) {
    if (recording != null && recording.isHeld()) {
      try {
        recording.put(key, value);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Adds a field of any type. */
  public EventBuilder put(String key, @Nullable Object value) {
    if (recording != null && recording.isHeld()) {
      try {
        recording.put(key, value);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Writes the log with a message. */
  public void log(@Nullable String message) {
    if (recording != null && recording.mayEnd()) {
      recording.endBuilt(message, null, 0);
    }
  }

  void log(String pattern, @Nullable Object[] arguments, int count) {
    if (recording != null && recording.mayEnd()) {
      recording.endBuilt(pattern, arguments, count);
    }
  }

  /** Writes the log with no message. */
  public void log() {
    log(null);
  }
}
