package io.tlog.internal.hide;

/** Finds e-mail addresses, also as a URL has them, with {@code %40} for the at sign. */
final class EmailAddresses {
  private EmailAddresses() {}

  static String hideIn(String text) {
    String rest = text.indexOf('@') < 0 ? text : hide(new Edit(text), "@");
    return rest.indexOf('%') < 0 ? rest : hide(new Edit(rest), "%40");
  }

  private static String hide(Edit edit, String sign) {
    int floor = 0;
    for (int at = edit.text.indexOf(sign); at >= 0; at = edit.text.indexOf(sign, floor)) {
      int start = startOfName(edit, floor, at);
      int end = endOfDomain(edit, at + sign.length());
      if (start < at && end >= 0) {
        edit.hide(start, end);
      }
      floor = Math.max(edit.done(), at + sign.length());
    }
    return edit.result();
  }

  private static int startOfName(Edit edit, int floor, int sign) {
    int start = sign;
    while (start > floor
        && (isLetterOrDigit(edit.at(start - 1)) || "._%+-'".indexOf(edit.at(start - 1)) >= 0)) {
      start--;
    }
    while (start < sign && ".'".indexOf(edit.at(start)) >= 0) {
      start++;
    }
    return start;
  }

  /**
   * Returns -1 unless it has a dot and ends in a label of letters. That leaves {@code
   * Order@1b6d3586} and {@code java.base@17.0.15} alone.
   */
  private static int endOfDomain(Edit edit, int start) {
    int end = -1;
    for (int label = start, i = start; ; label = ++i) {
      int letters = i;
      while (isLetterOrDigit(edit.at(i)) || edit.at(i) == '-') {
        letters += letters == i && !Character.isDigit(edit.at(i)) && edit.at(i) != '-' ? 1 : 0;
        i++;
      }
      if (label > start && letters - label >= 2 && !Character.isDigit(edit.at(letters))) {
        end = edit.text.startsWith("xn--", label) ? i : letters;
      }
      if (i == label || edit.at(i) != '.') {
        return end;
      }
    }
  }

  /**
   * Scripts that are written without spaces are left out, or an address would take its sentence
   * along.
   */
  private static boolean isLetterOrDigit(char c) {
    return c < 0x2E80
        && (Character.isLetterOrDigit(c) || Character.getType(c) == Character.NON_SPACING_MARK);
  }
}
