package io.tlog.internal.hide;

/**
 * Finds payment card numbers: an issuer's prefix, a length that this issuer uses, and the Luhn sum.
 * The digits are in one run, or in the groups that cards have, with spaces or dashes.
 */
final class CardNumbers {
  private static final int SHORTEST = 13;
  private static final int LONGEST = 19;

  /** The longer of two that begin alike comes first. */
  private static final int[][] GROUPINGS = {
    {4, 4, 4, 4, 3}, {4, 4, 4, 4}, {4, 6, 5}, {4, 4, 4, 3}, {4, 6, 4}, {4, 4, 4, 2}
  };

  /** Each row has the lowest and the highest first four digits, and then the lengths. */
  private static final int[][] ISSUERS = {
    {4000, 4999, 13, 16, 19}, // Visa
    {5100, 5599, 16}, // Mastercard
    {2221, 2720, 16},
    {3400, 3499, 15}, // American Express
    {3700, 3799, 15},
    {6011, 6011, 16, 19}, // Discover, and RuPay
    {6440, 6599, 16, 19},
    {3000, 3059, 14, 16}, // Diners Club
    {3600, 3699, 14, 16},
    {3800, 3999, 14, 16},
    {3528, 3589, 16, 19}, // JCB
    {6200, 6299, 16, 17, 18, 19}, // UnionPay
    {2200, 2204, 16}, // Mir
    {5018, 5038, 16, 19}, // Maestro
    {6304, 6304, 16, 19},
    {6759, 6763, 16, 18, 19}
  };

  private CardNumbers() {}

  static String hideIn(String text) {
    int digits = 0;
    for (int i = 0; i < text.length(); i++) {
      digits += isDigit(text.charAt(i)) ? 1 : 0;
    }
    return digits < SHORTEST ? text : hide(new Edit(text));
  }

  private static String hide(Edit edit) {
    for (int at = 0; at < edit.text.length(); at++) {
      if (isDigit(edit.at(at))) {
        int end = continuesWord(edit, at - 1, -1) ? -1 : endOfCard(edit, at);
        if (end >= 0) {
          edit.hide(at, end);
        }
        at = end >= 0 ? end : endOfDigits(edit, at);
      }
    }
    return edit.result();
  }

  /**
   * Whether the digits beside this index are part of an id with letters, or of a decimal number.
   */
  private static boolean continuesWord(Edit edit, int at, int direction) {
    char c = edit.at(at);
    return (c < 0x80 && Character.isLetterOrDigit(c))
        || (c == '.' && isDigit(edit.at(at + direction)));
  }

  private static int endOfCard(Edit edit, int start) {
    int run = endOfDigits(edit, start);
    if (run - start >= SHORTEST) {
      return run - start <= LONGEST && isCard(edit, start, run) ? run : -1;
    }
    char separator = edit.at(run);
    for (int i = 0;
        run - start == 4
            && (separator == ' ' || separator == '-' || separator == '\u00A0')
            && i < GROUPINGS.length;
        i++) {
      int end = endOfGroups(edit, start, separator, GROUPINGS[i]);
      if (end >= 0 && isCard(edit, start, end)) {
        return end;
      }
    }
    return -1;
  }

  private static int endOfGroups(Edit edit, int start, char separator, int[] lengths) {
    int end = start + lengths[0];
    for (int i = 1; i < lengths.length; i++) {
      if (edit.at(end) != separator || endOfDigits(edit, end + 1) != end + 1 + lengths[i]) {
        return -1;
      }
      end += 1 + lengths[i];
    }
    return end;
  }

  private static boolean isCard(Edit edit, int start, int end) {
    int length = 0;
    int sum = 0;
    for (int i = end - 1; i >= start; i--) {
      if (isDigit(edit.at(i))) {
        int digit = (edit.at(i) - '0') * (length++ % 2 + 1);
        sum += digit > 9 ? digit - 9 : digit;
      }
    }
    return sum % 10 == 0
        && !continuesWord(edit, end, 1)
        && hasIssuer(Integer.parseInt(edit.text, start, start + 4, 10), length);
  }

  private static boolean hasIssuer(int prefix, int length) {
    for (int[] issuer : ISSUERS) {
      for (int i = 2; prefix >= issuer[0] && prefix <= issuer[1] && i < issuer.length; i++) {
        if (issuer[i] == length) {
          return true;
        }
      }
    }
    return false;
  }

  private static int endOfDigits(Edit edit, int start) {
    int end = start;
    while (isDigit(edit.at(end))) {
      end++;
    }
    return end;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
