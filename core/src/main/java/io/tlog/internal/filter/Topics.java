package io.tlog.internal.filter;

import io.tlog.internal.encode.CallSites;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One logger name's cached answers. Each remembers the verbosity that gave it, so a change of the
 * filter outdates them all. Answers are immutable, so threads may race on the table.
 */
public final class Topics {
  private static final int SLOTS = 16;
  private static final int MOST_REMEMBERED = 1024;

  private record Cached(String topics, @Nullable Verbosity verbosity, Answer answer) {}

  private static final Cached EMPTY = new Cached("", null, Answer.NO);

  private final String loggerName;
  private final Cached[] recent = new Cached[SLOTS];
  private final Map<String, Cached> all = new ConcurrentHashMap<>();

  public Topics(String loggerName) {
    this.loggerName = loggerName;
    Arrays.fill(recent, EMPTY);
  }

  @SuppressWarnings("ReferenceEquality") // Topics are nearly always literals.
  public boolean isOn(Verbosity verbosity, @Nullable String topics, int skip) {
    if (topics == null) {
      return false;
    }
    Cached cached = recent[topics.hashCode() & (SLOTS - 1)];
    if (cached.topics != topics || cached.verbosity != verbosity) {
      cached = lookUp(verbosity, topics);
    }
    return cached.answer != Answer.NO
        && (cached.answer == Answer.YES || isOnForCaller(verbosity, topics, skip));
  }

  private Cached lookUp(Verbosity verbosity, String topics) {
    Cached cached = all.get(topics);
    if (cached == null || cached.verbosity != verbosity) {
      if (all.size() >= MOST_REMEMBERED) {
        all.clear();
      }
      cached = new Cached(topics, verbosity, verbosity.selects(topics, loggerName, null));
      all.put(topics, cached);
    }
    recent[topics.hashCode() & (SLOTS - 1)] = cached;
    return cached;
  }

  private boolean isOnForCaller(Verbosity verbosity, String topics, int skip) {
    Place place;
    try {
      place = CallSites.walk(skip, 1).stream().map(Place::of).findFirst().orElse(Place.UNKNOWN);
    } catch (LinkageError e) {
      place = Place.UNKNOWN; // Looking at an enclosing method loads the classes in its signature.
    }
    return verbosity.selects(topics, loggerName, place) == Answer.YES;
  }
}
