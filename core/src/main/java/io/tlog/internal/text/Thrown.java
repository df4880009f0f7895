package io.tlog.internal.text;

import io.tlog.internal.wire.Cbor;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An error's value as a tree, with the frames put back that it shares with the error around it.
 *
 * @param shared how many of the last frames the enclosing error has too
 * @param omitted how many frames a {@link FrameLimit} has cut
 * @param whole whether its causes end by themselves, and not at a limit or in a circle
 */
public record Thrown(
    String type,
    @Nullable String message,
    String summary,
    List<String> frames,
    int shared,
    long omitted,
    @Nullable Thrown cause,
    List<Thrown> suppressed,
    boolean whole) {
  private static final Pattern FRAME =
      Pattern.compile(
          "(?:(?:([^/(]*)/)?([^/@(]*)(?:@([^/(]*))?/)?([^/(]+)\\.([^.(]+)\\((.*?)(?::(\\d{1,9}))?\\)");
  private static final int NATIVE_LINE = -2;

  /** Reads an untagged value. */
  public static Thrown of(byte[] b, int error) {
    return of(b, error, List.of());
  }

  private static Thrown of(byte[] b, int error, List<String> enclosing) {
    List<String> frames = new ArrayList<>();
    for (int frame : Cbor.elements(b, Cbor.member(b, error, "stack"))) {
      frames.add(Cbor.text(b, frame, ""));
    }
    int shared =
        (int)
            Math.max(
                0, Math.min(enclosing.size(), Cbor.integer(b, Cbor.member(b, error, "more"), 0)));
    frames.addAll(enclosing.subList(enclosing.size() - shared, enclosing.size()));
    List<Thrown> suppressed = new ArrayList<>();
    for (int each : Cbor.elements(b, Cbor.member(b, error, "suppressed"))) {
      suppressed.add(of(b, each, frames));
    }
    int causeAt = Cbor.member(b, error, "cause");
    Thrown cause = causeAt == Cbor.ABSENT ? null : of(b, causeAt, frames);
    int message = Cbor.member(b, error, "message");
    return new Thrown(
        Errors.type(b, error),
        message == Cbor.ABSENT ? null : Cbor.text(b, message, ""),
        Errors.summary(b, error),
        frames,
        shared,
        Cbor.integer(b, Cbor.member(b, error, "omitted"), 0),
        cause,
        suppressed,
        Cbor.member(b, error, "stack") != Cbor.ABSENT && (cause == null || cause.whole));
  }

  /** Returns the frame that prints as this text. */
  public static StackTraceElement parseFrame(String text) {
    Matcher frame = FRAME.matcher(text);
    if (!frame.matches()) {
      return new StackTraceElement(text, "", null, -1);
    }
    String file = frame.group(6);
    boolean isNative = file.equals("Native Method");
    return new StackTraceElement(
        frame.group(1),
        frame.group(2) == null || frame.group(2).isEmpty() ? null : frame.group(2),
        frame.group(3),
        frame.group(4),
        frame.group(5),
        isNative || file.equals("Unknown Source") ? null : file,
        isNative ? NATIVE_LINE : frame.group(7) == null ? -1 : Integer.parseInt(frame.group(7)));
  }
}
