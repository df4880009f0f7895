package io.tlog.cli.view;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.tlog.cli.keys.Lookup;
import io.tlog.internal.wire.EventView;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** {@code --by} and {@code --every}: how the rows of each table are split. */
public final class Grouping {
  /** The period of an event with no time, and of every event if there are no periods. */
  static final long NO_PERIOD = Long.MIN_VALUE;

  static final String NO_VALUE = "(none)";

  private static final long SECOND = 1_000_000_000L;
  private static final int LONGEST_VALUE = 200;

  /** One value for each key, and the start of a period. */
  record Group(List<String> values, long period) {}

  private static final Group ALL = new Group(List.of(), NO_PERIOD);

  final List<Lookup> keys;
  private final long periodNanos;
  private final ZoneId zone = ZoneId.systemDefault();
  private long lastSecond = Long.MIN_VALUE;
  private long lastPeriod;

  /** The period is a whole number of seconds, or zero for none. */
  public Grouping(List<Lookup> keys, Duration period) {
    this.keys = keys;
    periodNanos = period.toNanos();
  }

  boolean hasPeriods() {
    return periodNanos > 0;
  }

  boolean splits() {
    return hasPeriods() || !keys.isEmpty();
  }

  /** The events are a log, a metric's value, or those of one span. */
  Group of(List<EventView> events, long time) {
    if (!splits()) {
      return ALL;
    }
    List<String> values = new ArrayList<>(keys.size());
    for (Lookup key : keys) {
      values.add(bounded(requireNonNullElse(key.textIn(events), NO_VALUE)));
    }
    return new Group(values, hasPeriods() && time != 0 ? periodOf(time) : NO_PERIOD);
  }

  /**
   * A long text is cut to save memory, and a checksum keeps it apart from others that begin alike.
   */
  static String bounded(String text) {
    String start = Table.shorten(text, LONGEST_VALUE);
    if (start.equals(text)) {
      return text;
    }
    CRC32 checksum = new CRC32();
    checksum.update(text.getBytes(UTF_8));
    return start + HexFormat.of().toHexDigits((int) checksum.getValue());
  }

  /**
   * Returns the first columns of a table: the keys, then those that name a row, then the period.
   */
  List<Column> columns(List<Column> names) {
    List<Column> columns = new ArrayList<>();
    keys.forEach(key -> columns.add(Column.ofKey("by", key.name)));
    columns.addAll(names);
    if (hasPeriods()) {
      columns.add(Column.time("PERIOD"));
    }
    return columns;
  }

  /** Returns a row's cells in those columns. */
  List<@Nullable Object> cells(Group group, List<?> names) {
    List<@Nullable Object> cells = new ArrayList<>(group.values);
    cells.addAll(names);
    if (hasPeriods()) {
      cells.add(group.period == NO_PERIOD ? null : group.period);
    }
    return cells;
  }

  /** Periods follow the local clock, so that a day begins at midnight. */
  private long periodOf(long time) {
    long second = Math.floorDiv(time, SECOND);
    if (second != lastSecond) {
      ZoneOffset offset = zone.getRules().getOffset(Instant.ofEpochSecond(second));
      long local = second + offset.getTotalSeconds();
      LocalDateTime start =
          LocalDateTime.ofEpochSecond(
              local - Math.floorMod(local, periodNanos / SECOND), 0, ZoneOffset.UTC);
      lastPeriod = ZonedDateTime.ofLocal(start, zone, offset).toEpochSecond() * SECOND;
      lastSecond = second;
    }
    return lastPeriod;
  }

  /** A period is longer than the others when the clocks go back in it. */
  long periodAfter(long period) {
    long next = period;
    for (long time = period + periodNanos; next <= period; time += 900 * SECOND) {
      next = periodOf(time);
    }
    return next;
  }
}
