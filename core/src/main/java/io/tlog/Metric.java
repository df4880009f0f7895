package io.tlog;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.pipeline.MetricEvents;
import org.jspecify.annotations.Nullable;

/** A counter, gauge or summary. It is immutable and safe to share. */
public final class Metric {
  private final Logger logger;
  private final String name;
  private final String type;
  private final String help;
  private final String unit;
  private final byte[] head;

  Metric(Logger logger, String name, String type, String help, String unit) {
    this.logger = logger;
    this.name = String.valueOf(name);
    this.type = type;
    this.help = requireNonNullElse(help, "");
    this.unit = requireNonNullElse(unit, "");
    head = MetricEvents.head(this.name, type, this.help, this.unit);
  }

  /** Returns this metric with a unit, such as {@code ms} or {@code By}. */
  public Metric unit(String unit) {
    return new Metric(logger, name, type, help, unit);
  }

  /** Returns this metric with labels that each of its values has. */
  public Metric with(@Nullable Object... pairs) {
    return new Metric(logger.with(pairs), name, type, help, unit);
  }

  /** Records a value. Each distinct set of pairs is a series of its own. */
  public void observe(double value, @Nullable Object... pairs) {
    if (!logger.isOff()) {
      Recording.observe(logger, head, value, pairs);
    }
  }
}
