package io.tlog.internal.hide;

/** Finds bearer tokens and JSON Web Tokens. */
final class Tokens {
  private static final String BEARER = "bearer";

  /** An opening brace and a quote, in Base64. */
  private static final String JSON_START = "eyJ";

  /** No header that names an algorithm is shorter. */
  private static final int SHORTEST_HEADER = 16;

  private static final int LONGEST_WORD = 15;

  private Tokens() {}

  static String hideIn(String text) {
    String rest = text.contains(JSON_START) ? hideJwts(new Edit(text)) : text;
    return rest.contains("earer") || rest.contains("EARER") ? hideBearers(new Edit(rest)) : rest;
  }

  private static String hideJwts(Edit edit) {
    for (int start = edit.text.indexOf(JSON_START); start >= 0; ) {
      int end = start + JSON_START.length();
      // A letter before it may be the end of an escape such as %3D.
      if (!Character.isLetter(edit.at(start - 1)) || edit.at(start - 3) == '%') {
        end = endOfPart(edit, start);
        int parts = end - start < SHORTEST_HEADER ? 0 : 1;
        // A part may be empty, as an unsigned token's third is. A dot after that ends a sentence.
        while (parts > 0 && edit.at(end) == '.' && (parts < 3 || isBase64(edit.at(end + 1)))) {
          end = endOfPart(edit, end + 1);
          parts++;
        }
        if (parts >= 3) {
          edit.hide(start, end);
        }
      }
      start = edit.text.indexOf(JSON_START, end);
    }
    return edit.result();
  }

  private static int endOfPart(Edit edit, int start) {
    int end = start;
    while (isBase64(edit.at(end))) {
      end++;
    }
    while (edit.at(end) == '=') {
      end++;
    }
    return end;
  }

  private static boolean isBase64(char c) {
    return c < 0x80 && (Character.isLetterOrDigit(c) || c == '-' || c == '_');
  }

  private static String hideBearers(Edit edit) {
    for (int at = 0; at < edit.text.length(); at++) {
      if (edit.at(at + BEARER.length()) == ' '
          && edit.text.regionMatches(true, at, BEARER, 0, BEARER.length())
          && !Character.isLetter(edit.at(at - 1))) {
        int start = at + BEARER.length();
        while (edit.at(start) == ' ') {
          start++;
        }
        int end = start;
        while (edit.at(end) > ' ' && "\"',;&()[]{}<>\\".indexOf(edit.at(end)) < 0) {
          end++;
        }
        while (end > start && ".:!?".indexOf(edit.at(end - 1)) >= 0) {
          end--;
        }
        if (end > start && (!isWord(edit, start, end) || isWholeValue(edit, at, end))) {
          edit.hide(start, end);
          at = end - 1;
        }
      }
    }
    return edit.result();
  }

  /** As in "a Bearer token is required", or in the challenge {@code Bearer realm="shop"}. */
  private static boolean isWord(Edit edit, int start, int end) {
    int last = edit.at(end - 1) == '=' && edit.at(end) == '"' ? end - 1 : end;
    boolean word = last - start <= LONGEST_WORD;
    for (int i = start; word && i < last; i++) {
      char c = edit.at(i);
      word = Character.isLowerCase(c) || c == '-' || (i == start && Character.isLetter(c));
    }
    return word;
  }

  /** Whether the scheme and the word are all of a text, or all of what follows a key. */
  private static boolean isWholeValue(Edit edit, int scheme, int end) {
    char before = edit.at(edit.at(scheme - 1) == ' ' ? scheme - 2 : scheme - 1);
    return "\0:=\"'[".indexOf(before) >= 0
        && edit.at(end - 1) != '='
        && "\0\r\n\"',;&)]}".indexOf(edit.at(end)) >= 0;
  }
}
