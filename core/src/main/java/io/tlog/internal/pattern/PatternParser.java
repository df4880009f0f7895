package io.tlog.internal.pattern;

import java.util.ArrayList;
import java.util.List;

/**
 * Reads a pattern into words, by Logback's rules. A mistake is an IllegalArgumentException that
 * says where it is.
 */
public final class PatternParser {
  private static final int DEEPEST = 50;

  private final String text;
  private int at;

  private PatternParser(String text) {
    this.text = text;
  }

  static List<Word> parse(String text) {
    PatternParser parser = new PatternParser(text);
    List<Word> words = parser.words(0);
    if (parser.at < text.length()) {
      throw mistake("the )", parser.at, "closes nothing; write \\) for the sign itself");
    }
    return words;
  }

  /** Adds the options in the braces that open at this index, and returns the index after them. */
  public static int readOptions(String text, int opening, List<String> options) {
    PatternParser parser = new PatternParser(text);
    parser.at = opening;
    options.addAll(parser.options());
    return parser.at;
  }

  private static IllegalArgumentException mistake(String what, int index, String why) {
    return new IllegalArgumentException(what + " at position " + (index + 1) + " " + why);
  }

  private boolean sees(char c) {
    return at < text.length() && text.charAt(at) == c;
  }

  /** Reads up to the end, or to the parenthesis that closes the present group. */
  private List<Word> words(int depth) {
    List<Word> words = new ArrayList<>();
    StringBuilder literal = new StringBuilder();
    // Logback takes a percent sign right after a group as text.
    boolean afterGroup = false;
    while (at < text.length() && !sees(')')) {
      if (sees('%') && !afterGroup) {
        endLiteral(literal, words);
        words.add(word(depth));
        afterGroup = text.charAt(at - 1) == ')';
      } else {
        literal.append(sees('\\') ? escape() : text.substring(at, ++at));
        afterGroup = false;
      }
    }
    endLiteral(literal, words);
    return words;
  }

  private static void endLiteral(StringBuilder literal, List<Word> words) {
    if (!literal.isEmpty()) {
      words.add(Word.ofLiteral(literal.toString()));
      literal.setLength(0);
    }
  }

  private String escape() {
    char c = ++at < text.length() ? text.charAt(at++) : '_';
    return switch (c) {
      case '%', '(', ')', '{', '}', '\\' -> String.valueOf(c);
      case 't' -> "\t";
      case 'r' -> "\r";
      case 'n' -> "\n";
      case '_' -> "";
      default ->
          throw mistake("the backslash", at - 2, "must be followed by one of % ( ) \\ t r n _");
    };
  }

  private Word word(int depth) {
    int start = at++;
    while (at < text.length() && "-.0123456789".indexOf(text.charAt(at)) >= 0) {
      at++;
    }
    Width width = Width.parse(text.substring(start + 1, at));
    int nameStart = at;
    while (at < text.length() && Character.isJavaIdentifierPart(text.charAt(at))) {
      at++;
    }
    String name = text.substring(nameStart, at);
    if (width == null || (name.isEmpty() && !sees('('))) {
      throw mistake(
          "the %",
          start,
          "must be followed by a word, or by a width such as -20.30 and a word; write \\% for the sign itself");
    }
    List<Word> group = null;
    if (sees('(')) {
      int opening = at++;
      if (depth == DEEPEST) {
        throw mistake("the (", opening, "is inside " + DEEPEST + " others");
      }
      group = words(depth + 1);
      if (!sees(')')) {
        throw mistake("the (", opening, "is never closed");
      }
      at++;
    }
    return new Word(
        name.isEmpty() ? Word.BARE : name,
        "",
        start + 1,
        width,
        group,
        sees('{') ? options() : List.of());
  }

  private List<String> options() {
    int opening = at++;
    List<String> options = new ArrayList<>();
    while (!sees('}')) {
      if (at >= text.length()) {
        throw mistake("the {", opening, "is never closed");
      }
      char first = text.charAt(at);
      if (first == '\'' || first == '"') {
        options.add(quoted(first));
      } else if (" \t\r\n,".indexOf(first) >= 0) {
        at++;
      } else {
        int start = at;
        while (at < text.length() && !sees(',') && !sees('}')) {
          at++;
        }
        options.add(text.substring(start, at).trim());
      }
    }
    at++;
    return options;
  }

  /**
   * A backslash keeps the next character from ending the option, and both stay, for a regular
   * expression to read.
   */
  private String quoted(char quote) {
    int start = ++at;
    while (!sees(quote)) {
      if (at >= text.length()) {
        throw mistake("the quote", start - 1, "is never closed");
      }
      at += sees('\\') ? 2 : 1;
    }
    return text.substring(start, at++);
  }
}
