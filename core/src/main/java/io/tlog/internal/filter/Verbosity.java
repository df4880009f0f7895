package io.tlog.internal.filter;

import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rules that select topics. The last rule that matches decides. */
public final class Verbosity {
  public static final Verbosity NONE = new Verbosity("");

  private static final Location ANYWHERE = new Location("*");

  private record Rule(boolean on, Location location, List<String> topics) {
    boolean covers(String topic) {
      return topics.contains("*") || topics.contains(topic);
    }
  }

  private final String text;
  private final List<Rule> rules = new ArrayList<>();

  private Verbosity(String text) {
    this.text = text;
    for (String rule : Text.split(text, ',')) {
      try {
        add(rule);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            "the rule " + Text.quote(rule) + " is wrong: " + e.getMessage(), e);
      }
    }
  }

  public static Verbosity parse(String text) {
    return new Verbosity(text.strip());
  }

  private void add(String rule) {
    boolean on = !rule.startsWith("!");
    if (!on && rules.isEmpty()) {
      rules.add(new Rule(true, ANYWHERE, List.of("*")));
    }
    String[] sides = rule.substring(on ? 0 : 1).split("=", -1);
    if (sides.length > 2) {
      throw new IllegalArgumentException("it has more than one =");
    }
    List<String> topics =
        Arrays.stream(sides[sides.length - 1].split("\\+", -1)).map(Verbosity::word).toList();
    if (sides.length == 2) {
      rules.add(new Rule(on, sides[0].isBlank() ? ANYWHERE : new Location(word(sides[0])), topics));
      return;
    }
    rules.add(new Rule(on, ANYWHERE, topics));
    for (String word : topics) {
      if (word.chars()
          .anyMatch(c -> c == '.' || c == '/' || c == '*' || Character.isUpperCase(c))) {
        rules.add(new Rule(on, new Location(word), List.of("*")));
      }
    }
  }

  private static String word(String text) {
    String word = text.strip();
    if (word.isEmpty()) {
      throw new IllegalArgumentException("a topic is missing");
    }
    if (word.chars().anyMatch(c -> c == '!' || Character.isWhitespace(c))) {
      throw new IllegalArgumentException("rules are comma-separated, and a ! comes first");
    }
    return word;
  }

  /** Whether the topic could be on anywhere. */
  public boolean couldSelect(String topic) {
    return rules.stream().anyMatch(rule -> rule.on && rule.covers(topic));
  }

  Answer selects(String topics, String loggerName, @Nullable Place place) {
    Answer any = Answer.NO;
    for (String topic : topics.split(",", -1)) {
      Answer answer = selectsOne(topic.strip(), loggerName, place);
      if (answer == Answer.YES) {
        return answer;
      }
      any = answer == Answer.NO ? any : answer;
    }
    return any;
  }

  private Answer selectsOne(String topic, String loggerName, @Nullable Place place) {
    Answer answer = Answer.NO;
    for (Rule rule : rules) {
      Answer match = rule.covers(topic) ? rule.location.matches(loggerName, place) : Answer.NO;
      if (match == Answer.YES) {
        answer = Answer.of(rule.on);
      } else if (match == Answer.DEPENDS_ON_CALLER && answer != Answer.of(rule.on)) {
        answer = match;
      }
    }
    return answer;
  }

  @Override
  public String toString() {
    return text;
  }

  /**
   * Returns a topic that was probably meant as a level. Only {@code debug} and {@code trace}, spelt
   * so, act as levels, and only if they are allowed to.
   */
  public Optional<String> topicMeantAsLevel(boolean debugActsAsLevel) {
    return rules.stream()
        .flatMap(rule -> rule.topics.stream())
        .filter(topic -> topic.matches("(?i)trace|debug|info|warn|warning|error|fatal|off"))
        .filter(topic -> !(debugActsAsLevel && topic.matches("trace|debug")))
        .findFirst();
  }
}
