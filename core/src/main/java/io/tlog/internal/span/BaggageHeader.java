package io.tlog.internal.span;

import io.tlog.internal.support.Text;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reduces a client's W3C {@code baggage} header to what is safe to send on. */
final class BaggageHeader {
  // The specification lets a platform drop members only beyond these two limits.
  private static final int MOST_MEMBERS = 64;
  private static final int MOST_BYTES = 8192;

  /**
   * A key with an optional value. It matches one part of a member at a time, because a pattern that
   * repeats a group uses stack for each repetition, and the client chooses how many there are.
   */
  private static final Pattern PART =
      Pattern.compile("([\\w!#$%&'*+.^`|~-]++)(?:[ \t]*+=[ \t]*+([!-~&&[^\",;\\\\]]*+))?");

  private static final Pattern BAD_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})");

  private BaggageHeader() {}

  /**
   * Returns the valid members that fit the limits, in order and without optional spaces. The result
   * is printable ASCII, so its length is also its size in bytes.
   */
  static String sanitize(String header) {
    StringJoiner kept = new StringJoiner(",");
    int count = 0;
    for (String text : Text.split(header, ',')) {
      String member = validMember(text);
      int room = count == 0 ? MOST_BYTES : MOST_BYTES - kept.length() - 1;
      if (!member.isEmpty() && member.length() <= room) {
        kept.add(member);
        if (++count == MOST_MEMBERS) {
          break;
        }
      }
    }
    return kept.toString();
  }

  /** Returns {@code key=value} and its properties, or nothing if any part is wrong. */
  private static String validMember(String text) {
    StringJoiner member = new StringJoiner(";");
    for (String part : Text.split(text, ';')) {
      Matcher matcher = PART.matcher(part);
      if (!matcher.matches()) {
        return "";
      }
      String value = matcher.group(2);
      // Only a property may lack a value.
      if (value == null ? member.length() == 0 : BAD_ESCAPE.matcher(value).find()) {
        return "";
      }
      member.add(value == null ? part : matcher.group(1) + "=" + value);
    }
    return member.toString();
  }
}
