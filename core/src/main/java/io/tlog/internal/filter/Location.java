package io.tlog.internal.filter;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The part of a verbosity rule that names a package, class, method or file. */
final class Location {
  private static final List<String> SOURCE_ENDINGS = List.of(".java", ".kt", ".scala", ".groovy");

  private final String text;
  private final boolean file;

  Location(String text) {
    this.text = text;
    file =
        text.contains("/")
            || SOURCE_ENDINGS.contains(text.substring(Math.max(0, text.lastIndexOf('.'))));
    int star = text.indexOf('*');
    if (star >= 0 && !text.equals("*") && (star != text.length() - 1 || !text.endsWith(".*"))) {
      throw new IllegalArgumentException("a * must stand alone, or come last after a dot");
    }
  }

  /** The place is null until the stack has been walked. */
  Answer matches(String loggerName, @Nullable Place place) {
    if (text.equals("*")) {
      return Answer.YES;
    }
    if (place == null && (file || loggerName.isEmpty())) {
      return Answer.DEPENDS_ON_CALLER;
    }
    if (place != null && file) {
      return Answer.of(("/" + place.file()).endsWith("/" + text));
    }
    String type = place != null && loggerName.isEmpty() ? place.className() : loggerName;
    if (text.endsWith(".*")) {
      String above = text.substring(0, text.length() - 2);
      return Answer.of(type.startsWith(above + ".") || namesClass(above, type));
    }
    if (namesClass(text, type)
        || text.equals(type.substring(0, Math.max(0, type.lastIndexOf('.'))))) {
      return Answer.YES;
    }
    int dot = text.lastIndexOf('.');
    String method = text.substring(dot + 1);
    if (isCapitalised(method) || (dot >= 0 && !namesClass(text.substring(0, dot), type))) {
      return Answer.NO;
    }
    return place == null ? Answer.DEPENDS_ON_CALLER : Answer.of(place.methods().contains(method));
  }

  /**
   * Whether the name is the type's, or that of a class around it, in full or without its package.
   */
  private static boolean namesClass(String name, String type) {
    String wanted = name.replace('$', '.');
    boolean mayBeShort = isCapitalised(name.substring(name.lastIndexOf('.') + 1));
    for (int end = type.length(); end > 0; end = type.lastIndexOf('$', end - 1)) {
      String candidate = type.substring(0, end).replace('$', '.');
      if (candidate.equals(wanted) || (mayBeShort && candidate.endsWith("." + wanted))) {
        return true;
      }
    }
    return false;
  }

  private static boolean isCapitalised(String word) {
    return !word.isEmpty() && Character.isUpperCase(word.charAt(0));
  }
}
