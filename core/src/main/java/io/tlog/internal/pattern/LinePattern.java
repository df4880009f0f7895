package io.tlog.internal.pattern;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.text.TextFormat;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A pattern that has been read and checked. It makes a format for each thread that needs one, and
 * holds what those share.
 */
public final class LinePattern {
  /**
   * What a destination says about its lines.
   *
   * @param colour whether {@code %clr} colours
   * @param packaging whether the extended stack traces name each frame's jar
   */
  public record Style(ZoneId zone, boolean colour, boolean packaging) {}

  final Style style;
  final Variables variables;
  final @Nullable Packaging packaging;
  final long startMillis = System.currentTimeMillis();

  private final List<Word> words;
  private final Set<String> used = new HashSet<>();
  private final Map<Integer, AtomicLong> sequences = new ConcurrentHashMap<>();
  private final Set<String> fallbacks = new ConcurrentSkipListSet<>();

  /**
   * Throws IllegalArgumentException, naming the mistake and its position once the variables are
   * filled in.
   */
  public LinePattern(String text, Variables variables, Style style) {
    this.style = style;
    this.variables = variables;
    packaging = style.packaging ? new Packaging() : null;
    words = new ArrayList<>(PatternParser.parse(variables.fillIn(text)));
    note(words);
    if (!has("ex", "nopex")) {
      words.addAll(PatternParser.parse("%xEx"));
    }
    TextFormat unused = newFormat();
    // Each thread compiles the words again, so they are reported only here.
    fallbacks.forEach(notice -> Notices.warn(notice, notice));
  }

  /** Notes that a word's first option is unusable, where Logback would go on without it. */
  void fallBack(Word word, String why, String instead) {
    fallbacks.add(
        "a pattern has %"
            + word.name()
            + " with "
            + Text.quote(word.option(0))
            + ", which "
            + why
            + "; as in Logback, it prints "
            + instead);
  }

  private void note(List<Word> some) {
    for (Word word : some) {
      used.add(Words.usualName(word));
      note(requireNonNullElse(word.group(), List.of()));
    }
  }

  boolean has(String... usualNames) {
    return Stream.of(usualNames).anyMatch(used::contains);
  }

  public boolean showsThread() {
    return has("thread");
  }

  public boolean showsCaller() {
    return has("class", "method", "line", "file", "caller");
  }

  AtomicLong sequence(Word word, long first) {
    return sequences.computeIfAbsent(word.position(), unused -> new AtomicLong(first));
  }

  public TextFormat newFormat() {
    return new Words(this, UsersText.ESCAPED).compile(words)::write;
  }
}
