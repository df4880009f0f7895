package io.tlog.internal.text;

import io.tlog.internal.wire.Cbor;
import java.util.ArrayList;
import java.util.List;

/** Reads an error's untagged value: our map, Go's text, or whatever a span was finished with. */
public final class Errors {
  private Errors() {}

  /** Returns the class name, or "" for an error from Go. */
  public static String type(byte[] b, int error) {
    return Cbor.text(b, Cbor.member(b, error, "type"), "");
  }

  public static String message(byte[] b, int error) {
    if (Cbor.is(b, error, Cbor.MAP)) {
      return Cbor.text(b, Cbor.member(b, error, "message"), "");
    }
    return Cbor.isNothing(b, error) || Cbor.first(b, error) == Cbor.SELF
        ? ""
        : JsonValues.toText(b, error);
  }

  /** Returns what {@code Throwable.toString} would. */
  public static String summary(byte[] b, int error) {
    if (Cbor.first(b, error) == Cbor.SELF) {
      return "<self>";
    }
    String type = type(b, error);
    String message = message(b, error);
    return Cbor.text(
        b,
        Cbor.member(b, error, "text"),
        type.isEmpty() || Cbor.member(b, error, "message") == Cbor.ABSENT
            ? type + message
            : type + ": " + message);
  }

  /** Returns the lines that {@code printStackTrace} would print after the summary. */
  public static List<String> trace(byte[] b, int error, String indent) {
    String printed = Cbor.text(b, Cbor.member(b, error, "printed"), "");
    if (!printed.isEmpty()) {
      String summary = summary(b, error);
      return printed
          .lines()
          .skip(printed.startsWith(summary) ? summary.lines().count() : 0)
          .map(line -> line.replace("\t", indent))
          .toList();
    }
    List<String> lines = new ArrayList<>();
    trace(b, error, indent, "", lines);
    return lines;
  }

  public static String omitted(long frames) {
    return "... " + frames + " frames omitted";
  }

  private static void trace(byte[] b, int error, String indent, String margin, List<String> lines) {
    for (int frame : Cbor.elements(b, Cbor.member(b, error, "stack"))) {
      lines.add(margin + indent + "at " + Cbor.text(b, frame, ""));
    }
    long omitted = Cbor.integer(b, Cbor.member(b, error, "omitted"), 0);
    if (omitted > 0) {
      lines.add(margin + indent + omitted(omitted));
    }
    long more = Cbor.integer(b, Cbor.member(b, error, "more"), 0);
    if (more > 0) {
      lines.add(margin + indent + "... " + more + " more");
    }
    for (int suppressed : Cbor.elements(b, Cbor.member(b, error, "suppressed"))) {
      lines.add(margin + indent + "Suppressed: " + summary(b, suppressed));
      trace(b, suppressed, indent, margin + indent, lines);
    }
    int cause = Cbor.member(b, error, "cause");
    if (cause != Cbor.ABSENT) {
      lines.add(margin + "Caused by: " + summary(b, cause));
      trace(b, cause, indent, margin, lines);
    }
  }
}
