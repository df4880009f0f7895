package io.tlog.internal.seam;

import io.tlog.EventBuilder;
import io.tlog.Level;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.support.Notices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Makes a log of an SLF4J call, for our provider and for Logback's appender alike. Key-values keep
 * their types, and markers become tags. Core cannot name SLF4J's types, so a subclass reads them.
 *
 * @param <M> a marker
 * @param <P> a key-value pair
 */
public abstract class Slf4jCalls<M, P> {
  private static final @Nullable Object[] NO_ARGUMENTS = {};

  private final Class<M> markerType;

  protected Slf4jCalls(Class<M> markerType) {
    this.markerType = markerType;
  }

  protected abstract String nameOf(M marker);

  protected abstract Iterator<M> nestedIn(M marker);

  protected abstract String keyOf(P pair);

  protected abstract @Nullable Object valueOf(P pair);

  /** Returns our level for one of the numbers in SLF4J's {@code LocationAwareLogger}. */
  public static int level(int number) {
    return Math.max(
        Level.TRACE.number(), Math.min(Level.ERROR.number(), Math.floorDiv(number, 10) - 2));
  }

  /** Records a call that has passed the level filter. It never throws. */
  public final void write(
      LoggingFrontEnd logger,
      int level,
      List<M> markers,
      List<P> pairs,
      @Nullable String pattern,
      @Nullable Object @Nullable [] given,
      @Nullable Throwable thrown,
      @Nullable CallOrigin origin) {
    try {
      List<M> all = markers.isEmpty() ? markers : withNested(markers);
      LoggingFrontEnd tagged = all.isEmpty() ? logger : logger.withTags(tags(all));
      // A peer has asked about repeats before its own appenders got the log.
      if (!tagged.admitsTags()
          || ((origin == null || origin.peer() == null) && tagged.suppresses(level, pattern))) {
        return;
      }
      @Nullable Object[] arguments = given == null ? NO_ARGUMENTS : given;
      int count = arguments.length;
      Throwable error = thrown;
      if (error == null && count > 0 && arguments[count - 1] instanceof Throwable last) {
        error = last;
        count--;
      }
      // Logback prints "null", as for e.getMessage() when there is none; a blank would hide that.
      String text = String.valueOf(pattern);
      boolean structured = LogstashFields.areAmong(arguments);
      @Nullable Object[] shown =
          structured ? LogstashFields.withoutSecrets(arguments, logger.hiding()) : arguments;
      EventBuilder event = tagged.begin(level, origin);
      for (int i = 0; i < pairs.size(); i++) {
        event.put(keyOf(pairs.get(i)), KeyValues.wrap(valueOf(pairs.get(i)), logger.hiding()));
      }
      for (int i = 0; i < all.size(); i++) {
        LogstashFields.add(all.get(i), event, logger.hiding(), this);
      }
      for (int i = 0; structured && i < arguments.length; i++) {
        LogstashFields.add(arguments[i], event, logger.hiding(), this);
      }
      if (error != null) {
        event.put("err", error);
      }
      if (count == 0) {
        event.log(text);
      } else {
        tagged.end(event, text, shown, count);
      }
    } catch (RuntimeException | VirtualMachineError | LinkageError e) {
      logger.dropped("in an SLF4J call: " + Notices.describe(e));
    }
  }

  /**
   * Records a call that SLF4J kept while another thread was starting it. SLF4J has by then written
   * the call's key-values into the message, so the secret ones have to be found there.
   */
  public final void writeReplayed(
      LoggingFrontEnd logger,
      int level,
      List<M> markers,
      String pattern,
      @Nullable Object @Nullable [] given,
      @Nullable Throwable thrown,
      CallOrigin origin) {
    Hiding hiding = logger.hiding();
    StringJoiner safe = new StringJoiner("{}");
    boolean lostAKey = false;
    for (String part : pattern.split("\\{}", -1)) {
      String edited = part.contains("=") ? hiding.withoutKeyedValues(part) : part;
      // Where a value ends is a guess, so the key of the next argument may be hidden along with it.
      lostAKey |=
          hiding.followsSecretKey(part, part.length())
              && !hiding.followsSecretKey(edited, edited.length());
      safe.add(edited);
    }
    @Nullable Object[] arguments = given;
    if (lostAKey && given != null) {
      arguments =
          Arrays.stream(given)
              .map(each -> each instanceof Throwable ? each : Hiding.HIDDEN)
              .toArray();
    }
    write(logger, level, markers, List.of(), safe.toString(), arguments, thrown, origin);
  }

  /** Returns the value, and if it is a marker all that it refers to. */
  final List<?> unfold(Object value) {
    return markerType.isInstance(value)
        ? withNested(List.of(markerType.cast(value)))
        : List.of(value);
  }

  private List<M> withNested(List<M> markers) {
    List<M> found = new ArrayList<>();
    markers.forEach(marker -> addOnce(marker, found));
    return found;
  }

  /**
   * Some libraries make different markers equal by their name, so they are told apart by identity.
   */
  private void addOnce(@Nullable M marker, List<M> found) {
    if (marker != null && found.stream().noneMatch(other -> other == marker)) {
      found.add(marker);
      nestedIn(marker).forEachRemaining(nested -> addOnce(nested, found));
    }
  }

  private String[] tags(List<M> markers) {
    return markers.stream()
        .filter(marker -> !LogstashFields.isFrom(marker))
        .map(this::nameOf)
        .toArray(String[]::new);
  }
}
