package io.tlog.cli.input.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells by their shapes what the items before a message are. Ids, pairs and a process id are known
 * at once. Of the other names, a dotted one is the logger and the first of the rest is the thread.
 * Any that remain go into the field {@code context}, so that nothing is lost.
 */
final class Sources {
  /** ZooKeeper has {@code thread:Class@line} in one pair of brackets. */
  private static final Pattern THREAD_AND_CLASS = Pattern.compile("(.*):([\\w.$]++)@(\\d{1,9})");

  private static final Pattern KEY = Pattern.compile("[\\w.-]+");

  private final Header header;
  private final List<String> names = new ArrayList<>(2);
  private final List<String> ofBoot = new ArrayList<>(2);

  Sources(Header header) {
    this.header = header;
  }

  /** Takes an item, with its opening bracket or else a space. */
  void add(String text, char bracket) {
    if (text.isEmpty() || header.ids.takeGroup(text) || takePairs(text)) {
      return;
    }
    Matcher both = text.indexOf('@') < 0 ? null : THREAD_AND_CLASS.matcher(text);
    if (both != null && both.matches()) {
      header.thread = both.group(1);
      header.logger = both.group(2);
      header.put("line", new Pairs.Written(both.group(3), false));
    } else if (bracket == ' ' && isNumber(text, 0)) {
      header.put("pid", new Pairs.Written(text, false));
    } else if (bracket == '(' && header.thread.isEmpty() && names.size() == 1 && !hasLogger()) {
      // WildFly and Quarkus have "[logger] (thread)".
      header.logger = names.remove(0);
      header.thread = text;
    } else {
      names.add(text);
    }
  }

  /** Takes one of the groups after Boot's three dashes. */
  void addOfBoot(String text) {
    if (!text.isEmpty() && !header.ids.takeGroup(text) && (ofBoot.isEmpty() || !takePairs(text))) {
      ofBoot.add(text);
    }
  }

  private boolean takePairs(String text) {
    Map<String, Pairs.Written> pairs =
        text.indexOf('=') < 0 ? null : new Pairs(text.replace(", ", " "), false).from(0);
    if (pairs == null || !pairs.keySet().stream().allMatch(KEY.asMatchPredicate())) {
      return false;
    }
    pairs.forEach(
        (key, value) -> {
          if (!value.text().isEmpty()) {
            header.put(key, value);
          }
        });
    return true;
  }

  /** Whether a group after the level has a place to go. If not, it may begin the message. */
  boolean wants(String text, char bracket) {
    if (bracket != '[') {
      boolean afterLogger = hasLogger() ? !hasThread() : names.size() == 1;
      return bracket == '(' && afterLogger;
    }
    return text.isEmpty()
        || new Ids().takeGroup(text)
        || (isQualified(text) ? !hasLogger() : !hasThread() && !text.contains(" id="))
        || (text.indexOf('@') > 0 && THREAD_AND_CLASS.matcher(text).matches());
  }

  private boolean hasThread() {
    return !header.thread.isEmpty() || !names.stream().allMatch(Sources::isQualified);
  }

  boolean hasLogger() {
    return !header.logger.isEmpty() || names.stream().anyMatch(Sources::isQualified);
  }

  /** Log4j's {@code %c:%L} has a line number after the name. */
  void setLogger(String name) {
    int colon = name.lastIndexOf(':');
    header.logger = colon < 0 ? name : name.substring(0, colon);
    if (colon >= 0) {
      header.put("line", new Pairs.Written(name.substring(colon + 1), false));
    }
  }

  void assign() {
    if (!ofBoot.isEmpty()) {
      header.thread = ofBoot.remove(ofBoot.size() - 1);
      header.service = ofBoot.isEmpty() ? "" : ofBoot.remove(0);
      names.addAll(ofBoot);
    }
    for (int i = 0; i < names.size() && header.logger.isEmpty(); i++) {
      if (isQualified(names.get(i))) {
        setLogger(names.remove(i));
      }
    }
    if (header.thread.isEmpty() && !names.isEmpty()) {
      header.thread = names.remove(0);
    }
    if (!names.isEmpty()) {
      header.put("context", new Pairs.Written(String.join(" ", names), true));
    }
  }

  /** Whether it could be a logger's name, perhaps with a line number. */
  static boolean isName(String text) {
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == ':') {
        return at > 0 && isNumber(text, at + 1);
      }
      if (!Character.isJavaIdentifierStart(c)
          && (at == 0 || !(Character.isDigit(c) || ".[]/".indexOf(c) >= 0))) {
        return false;
      }
    }
    return !text.isEmpty();
  }

  static boolean isQualified(String text) {
    return text.indexOf('.') > 0 && !text.endsWith(".") && isName(text);
  }

  /** With no sign after it, only a class in a package is taken for a logger, and no host name. */
  static boolean isClassName(String text) {
    return isQualified(text)
        && Character.isLowerCase(text.charAt(0))
        && hasCapital(text, text.indexOf('.'))
        && !isException(text);
  }

  /** Messages begin with a word and a colon too, so one plain word is a logger only in Spark. */
  static boolean isLoggerBeforeColon(String text, boolean spark) {
    boolean camelCase = hasCapital(text, 1) && text.chars().anyMatch(Character::isLowerCase);
    return isName(text) && !isException(text) && (spark || camelCase || isQualified(text));
  }

  private static boolean isException(String name) {
    return name.endsWith("Exception") || name.endsWith("Error");
  }

  private static boolean hasCapital(String text, int from) {
    return text.chars().skip(from).anyMatch(Character::isUpperCase);
  }

  private static boolean isNumber(String text, int from) {
    int at = from;
    while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
      at++;
    }
    return at > from && at == text.length();
  }
}
