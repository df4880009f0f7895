package io.tlog.internal.hide;

/** Finds the password in a URL: before its host, or as a parameter with a secret key. */
final class UrlPasswords {
  private static final String SCHEME_END = "://";

  private UrlPasswords() {}

  static String hideIn(String text, SecretKeys keys) {
    int scheme = text.indexOf(SCHEME_END);
    if (scheme < 0) {
      return text;
    }
    Edit edit = new Edit(text);
    while (scheme >= 0) {
      int start = scheme + SCHEME_END.length();
      int next = text.indexOf(SCHEME_END, start);
      int end = start;
      while (end < (next < 0 ? text.length() : next) && !endsUrl(text.charAt(end))) {
        end++;
      }
      hideUserPassword(edit, start, end);
      hideParameters(edit, Math.max(start, edit.done()), end, keys);
      scheme = next;
    }
    return edit.result();
  }

  private static boolean endsUrl(char c) {
    return c <= ' ' || c == '"';
  }

  /** People leave a slash or an at sign in a password unescaped, so neither ends it. */
  private static void hideUserPassword(Edit edit, int start, int end) {
    int colon = start;
    while (colon < end && ":/?#;[".indexOf(edit.at(colon)) < 0) {
      colon++;
    }
    if (colon == end || edit.at(colon) != ':') {
      return;
    }
    int afterDigits = colon + 1;
    while (Character.isDigit(edit.at(afterDigits))) {
      afterDigits++;
    }
    if (afterDigits > colon + 1 && "/?#;,".indexOf(edit.at(afterDigits)) >= 0) {
      return; // It is a port.
    }
    int sign = -1;
    boolean inHost = false;
    for (int i = colon + 1; i < end && !(inHost && "/?#;".indexOf(edit.at(i)) >= 0); i++) {
      char c = edit.at(i);
      sign = c == '@' ? i : sign;
      inHost = c != '@' && (inHost || (sign >= 0 && (c == '.' || c == ':')));
    }
    if (sign > colon + 1) {
      edit.hide(colon + 1, sign);
    }
  }

  private static void hideParameters(Edit edit, int start, int end, SecretKeys keys) {
    int key = -1;
    for (int i = start; i < end; i++) {
      char c = edit.at(i);
      if ("?&;#".indexOf(c) >= 0) {
        key = i;
      } else if (c == '=' && key >= 0) {
        int valueEnd = i + 1;
        if (keys.endsAt(edit.text, key + 1, i)) {
          char separator = edit.at(key) == ';' ? ';' : '&';
          while (valueEnd < end && edit.at(valueEnd) != separator) {
            valueEnd++;
          }
        }
        if (valueEnd > i + 1 && !edit.text.startsWith(Hiding.HIDDEN, i + 1)) {
          edit.hide(i + 1, valueEnd);
        }
        i = valueEnd - 1;
        key = -1;
      }
    }
  }
}
