package io.tlog.internal.metric;

import java.util.stream.Stream;

/** The kinds of metric. */
public enum MetricType {
  COUNTER("counter", "sum"),
  UP_DOWN_COUNTER("updown", "sum"),
  GAUGE("gauge", "gauge"),
  SUMMARY("summary", "histogram");

  /** Far enough below the largest double that no sum of such values overflows. */
  private static final double LARGEST = 1e290;

  /** The type as a value event has it, and as a point has it. */
  final String ofValue;

  final String ofPoint;

  MetricType(String ofValue, String ofPoint) {
    this.ofValue = ofValue;
    this.ofPoint = ofPoint;
  }

  /** Returns the type of a value event. One that is not known counts as a gauge. */
  public static MetricType ofValue(String name) {
    return Stream.of(values()).filter(type -> type.ofValue.equals(name)).findAny().orElse(GAUGE);
  }

  /** Whether the value can be added. A total would never recover from one that is not finite. */
  public boolean accepts(double value) {
    return this == GAUGE
        ? !Double.isNaN(value)
        : value <= LARGEST && value >= (this == UP_DOWN_COUNTER ? -LARGEST : 0);
  }
}
