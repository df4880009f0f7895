package io.tlog.internal.hide;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A user's regular expression, with a bound on its work.
 *
 * <p>The JDK's matcher backtracks, and cannot be interrupted. But it reads its input one character
 * at a time, so the input counts those reads and throws when there have been too many. The text is
 * then hidden whole, because nobody knows what the rest of it holds.
 */
final class UserPattern {
  /** A few milliseconds. */
  private static final int READS = 1_000_000;

  /** So that a pattern which takes linear time gets through a long text. */
  private static final int MORE_READS_FOR_EACH_CHARACTER = 32;

  private final Pattern pattern;

  UserPattern(String regex) {
    try {
      pattern = Pattern.compile(regex);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          Text.quote(regex)
              + " is not a regular expression: "
              + e.getDescription()
              + (e.getIndex() < 0 ? "" : " near index " + e.getIndex()),
          e);
    }
  }

  String apply(String text) {
    try {
      Edit edit = new Edit(text);
      for (Matcher match = pattern.matcher(new Metered(text)); match.find(); ) {
        if (match.end() > match.start()) {
          edit.hide(match.start(), match.end());
        }
      }
      return edit.result();
    } catch (TooMuchWork | StackOverflowError e) {
      Notices.warn(
          "mask pattern",
          "a text of "
              + text.length()
              + " characters was hidden whole, because TLOG_MASK_PATTERN needs too much work on it");
      return Hiding.HIDDEN;
    }
  }

  private static final class TooMuchWork extends RuntimeException {
    TooMuchWork() {
      super(null, null, false, false);
    }
  }

  private static final class Metered implements CharSequence {
    private final String text;
    private long readsLeft;

    Metered(String text) {
      this.text = text;
      readsLeft = READS + (long) MORE_READS_FOR_EACH_CHARACTER * text.length();
    }

    @Override
    public char charAt(int index) {
      if (--readsLeft < 0) {
        throw new TooMuchWork();
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
