package io.tlog.internal.hide;

import org.jspecify.annotations.Nullable;

/** A text whose parts are hidden from left to right. It copies nothing until the first is. */
final class Edit {
  final String text;
  private @Nullable StringBuilder edited;
  private int done;

  Edit(String text) {
    this.text = text;
  }

  /** Returns the end of the last hidden part. The next one must not start before it. */
  int done() {
    return done;
  }

  void hide(int from, int to) {
    if (edited == null) {
      edited = new StringBuilder(text.length() + Hiding.HIDDEN.length());
    }
    edited.append(text, done, from).append(Hiding.HIDDEN);
    done = to;
  }

  String result() {
    return edited == null ? text : edited.append(text, done, text.length()).toString();
  }

  /** Returns 0 outside the text, so that a scan needs no bounds of its own. */
  char at(int index) {
    return index >= 0 && index < text.length() ? text.charAt(index) : 0;
  }
}
