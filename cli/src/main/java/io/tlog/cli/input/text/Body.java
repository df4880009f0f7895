package io.tlog.cli.input.text;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a log, divided into its message and its stack trace. Both the message and the
 * exception's own may have several lines, so the trace is found from its first frame backwards.
 */
record Body(String message, @Nullable PrintedError error) {
  private static final Pattern CLASS_NAME =
      Pattern.compile("\\s*+([\\p{Alpha}_][\\w$]*+\\.[\\w.$]++)(?::|$)");
  private static final Pattern EXCEPTION_IN_TEXT =
      Pattern.compile("(?<![\\w.$])[a-z]\\w*+\\.[\\w.$]++(?<=Exception|Error|Throwable)(?=:|$)");

  static Body of(String first, List<String> further) {
    if (further.isEmpty()) {
      return new Body(first, null);
    }
    List<String> lines = new ArrayList<>(further.size() + 1);
    lines.add(first);
    // Dropwizard marks each line of a stack trace.
    boolean marked = further.stream().anyMatch(line -> line.startsWith("! at "));
    further.forEach(
        line ->
            lines.add(
                marked ? line.replaceFirst("^! (?=at )", "\t").replaceFirst("^! ", "") : line));
    int frame = 1;
    for (; frame < lines.size() && !isFrame(lines.get(frame)); frame++) {
      if (lines.get(frame).startsWith("Traceback (most recent call last)")) {
        return new Body(
            join(lines, 0, frame), PrintedError.ofStack(join(lines, frame, lines.size())));
      }
    }
    int head = headBefore(lines, frame);
    if (head > 0) {
      return new Body(
          join(lines, 0, head),
          PrintedError.ofSummary(
              join(lines, head, frame).strip(), join(lines, head, lines.size()).strip()));
    }
    // A pattern with no line break before the exception leaves its name on the first line.
    Matcher name = EXCEPTION_IN_TEXT.matcher(first);
    if (frame == lines.size() || !name.find()) {
      return new Body(join(lines, 0, lines.size()), null);
    }
    return new Body(
        join(lines, 0, frame),
        PrintedError.ofSummary(
            join(lines, 0, frame).substring(name.start()),
            join(lines, 0, lines.size()).substring(name.start())));
  }

  /** Our console has the error's summary in a field, and a bar before a message's further lines. */
  static Body ofConsole(String first, List<String> further, @Nullable String summary) {
    StringBuilder message = new StringBuilder(first);
    StringBuilder stack = new StringBuilder();
    for (String line : further) {
      if (line.startsWith("    |")) {
        message.append('\n').append(line, Math.min(6, line.length()), line.length());
      } else if (summary != null && line.startsWith("    ")) {
        stack.append('\n').append(line, 4, line.length());
      } else {
        message.append('\n').append(line);
      }
    }
    String text = message.toString().stripTrailing();
    if (summary == null) {
      return new Body(text, null);
    }
    return new Body(
        text,
        stack.isEmpty() && !CLASS_NAME.matcher(summary).lookingAt()
            ? new PrintedError(null, summary, null)
            : PrintedError.ofSummary(summary, stack.isEmpty() ? null : summary + stack));
  }

  private static boolean isFrame(String line) {
    String text = line.replace('\u00A0', ' ').stripLeading();
    return text.length() < line.length() && text.startsWith("at ") && text.indexOf('(') > 0;
  }

  /**
   * Returns the line that names the exception, or 0. A name such as an exception usually has wins.
   * Any other class counts only before a frame, since the JVM may leave the frames out.
   */
  private static int headBefore(List<String> lines, int frame) {
    int other = 0;
    for (int i = 1; i < frame; i++) {
      Matcher name = CLASS_NAME.matcher(lines.get(i));
      if (name.lookingAt()) {
        if (name.group(1).endsWith("Exception") || name.group(1).endsWith("Error")) {
          return i;
        }
        other = frame < lines.size() ? i : 0;
      }
    }
    return other;
  }

  private static String join(List<String> lines, int from, int to) {
    return String.join("\n", lines.subList(from, to)).stripTrailing();
  }
}
