package io.tlog.internal.pattern;

import io.tlog.internal.support.Text;
import io.tlog.internal.text.Errors;
import io.tlog.internal.text.Thrown;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code %exception} and its relatives. */
final class StackTraces implements Part {
  private final int depth;
  private final List<String> leftOut;
  private final boolean rootFirst;
  private final boolean blankLines;
  private final @Nullable Packaging packaging;
  private final UsersText users;

  /** With no packaging, or for a word that does not show it, a frame does not name its jar. */
  StackTraces(Word word, LinePattern pattern, UsersText users) {
    depth = depth(word, pattern);
    leftOut = word.optionsFrom(1);
    rootFirst = word.name().startsWith("r");
    blankLines = word.name().startsWith("w");
    this.packaging = word.name().matches("[xr].*|wEx") ? pattern.packaging : null;
    this.users = users;
  }

  private static int depth(Word word, LinePattern pattern) {
    String length = Text.keyword(word.option(0));
    if (length.matches("|full|short")) {
      return length.equals("short") ? 1 : Integer.MAX_VALUE;
    }
    Integer frames = word.number();
    if (frames == null || frames < 0) {
      pattern.fallBack(
          word,
          "is not short, full or a number of frames",
          frames == null ? "the whole trace" : "no frames");
    }
    return frames == null ? Integer.MAX_VALUE : Math.max(0, frames);
  }

  @Override
  public void write(EventView log, Bytes out) {
    if (log.errorField() == Cbor.ABSENT) {
      return;
    }
    byte[] b = log.bytes();
    int error = Cbor.untag(b, Cbor.skip(b, log.errorField()));
    Thrown thrown = Thrown.of(b, error);
    out.ascii(blankLines ? System.lineSeparator() : "");
    if (thrown.whole() || Cbor.member(b, error, "printed") == Cbor.ABSENT) {
      write(thrown, "", 0, packaging, out);
    } else {
      writePrinted(thrown.summary(), Errors.trace(b, error, "\t"), out);
    }
    out.ascii(blankLines ? System.lineSeparator() : "");
  }

  /** For an error whose parts are not all there, such as one with a circle among its causes. */
  private void writePrinted(String summary, List<String> lines, Bytes out) {
    line(0, summary, out);
    int frames = 0;
    for (String line : lines) {
      String text = line.replaceFirst("^\t+", "");
      frames = text.startsWith("at ") ? frames + 1 : 0;
      if (frames <= depth) {
        line(
            line.length() - text.length(),
            text.replaceFirst("^(\\.\\.\\. \\d+) more$", "$1 common frames omitted"),
            out);
      }
    }
  }

  /** Logback finds the jars of the causes and of what they suppressed, and goes no deeper. */
  private void write(Thrown error, String prefix, int indent, @Nullable Packaging jars, Bytes out) {
    Thrown cause = error.cause();
    Packaging further = indent == 0 ? jars : null;
    if (rootFirst && cause != null) {
      write(cause, prefix, indent, further, out);
    }
    line(indent, (rootFirst && cause != null ? "Wrapped by: " : prefix) + error.summary(), out);
    frames(error, indent + 1, jars, out);
    for (Thrown suppressed : error.suppressed()) {
      write(suppressed, "Suppressed: ", indent + 1, further, out);
    }
    if (!rootFirst && cause != null) {
      write(cause, "Caused by: ", indent, further, out);
    }
  }

  /**
   * A frame that is left out does not count towards the depth, and the next one says how many were.
   */
  private void frames(Thrown error, int indent, @Nullable Packaging jars, Bytes out) {
    List<String> frames = error.frames();
    boolean all = depth > frames.size();
    int room = all ? frames.size() - error.shared() : depth;
    int skipped = 0;
    for (int i = 0; i < frames.size() && room > 0; i++) {
      String frame = "at " + frames.get(i);
      if (!leftOut.isEmpty() && leftOut.stream().anyMatch(frame::contains)) {
        skipped++;
      } else {
        line(indent, frame + (jars == null ? "" : jars.of(frames.get(i))) + skipped(skipped), out);
        skipped = 0;
        room--;
      }
    }
    if (skipped > 0) {
      line(0, skipped(skipped), out);
    }
    if (error.omitted() > 0) {
      line(indent, Errors.omitted(error.omitted()), out);
    }
    if (all && error.shared() > 0) {
      line(indent, "... " + error.shared() + " common frames omitted", out);
    }
  }

  private static String skipped(int count) {
    return count == 0 ? "" : " [" + count + " skipped]";
  }

  private void line(int indent, String text, Bytes out) {
    out.ascii("\t".repeat(indent));
    users.write(text, out);
    out.ascii(System.lineSeparator());
  }
}
