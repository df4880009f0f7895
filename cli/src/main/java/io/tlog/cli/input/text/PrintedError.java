package io.tlog.cli.input.text;

import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Tag;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An error that is known only from what was printed of it. */
public record PrintedError(
    @Nullable String type, @Nullable String message, @Nullable String printed) {
  private static final Pattern SUMMARY = Pattern.compile("(?s)([\\w.$]++)(?::(?: |$)(.*))?");

  /** The first line of a stack trace names the error, or in Python the last. */
  public static PrintedError ofStack(String stack) {
    List<String> lines = stack.strip().lines().toList();
    return ofSummary(
        lines.isEmpty() ? "" : lines.get(stack.startsWith("Traceback") ? lines.size() - 1 : 0),
        stack);
  }

  /** The summary is what {@code Throwable.toString} gives, or only a message. */
  static PrintedError ofSummary(String summary, @Nullable String stack) {
    Matcher parts = SUMMARY.matcher(summary);
    return parts.matches()
        ? new PrintedError(parts.group(1), parts.group(2), stack)
        : new PrintedError(null, summary, stack);
  }

  /** Writes the field {@code err}. */
  public void writeTo(EventWriter out) {
    out.text("err").tag(Tag.ERROR).beginMap();
    out.optionalText("type", type);
    out.optionalText("message", message);
    out.optionalText("printed", printed);
    out.end();
  }
}
