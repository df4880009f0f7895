package io.tlog.internal.access;

import io.tlog.Caller;
import io.tlog.internal.filter.Levels;
import io.tlog.internal.metric.Descriptor;
import io.tlog.internal.metric.MetricType;
import io.tlog.internal.read.JavaValues;
import io.tlog.internal.text.ConsoleValues;
import io.tlog.internal.text.Errors;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads an event's values as text or as objects. A value is named by its array and its offset. */
public final class EncodedValues {
  private EncodedValues() {}

  /** Returns the value as {@link io.tlog.Event#fields} would. */
  public static @Nullable Object toObject(byte[] b, int item) {
    return JavaValues.read(b, item);
  }

  /** Returns a string as it is, and any other value as JSON without quotes around it. */
  public static String toText(byte[] b, int item) {
    return JsonValues.toText(b, item);
  }

  /** Returns the value as the console shows it, with so many digits of an id. */
  public static String toConsoleText(byte[] b, int item, int idDigits) {
    Bytes text = new Bytes(32);
    new ConsoleValues(idDigits).write(b, item, text);
    return text.toString();
  }

  /** Whether the text of a big number is a JSON number that is short enough to parse. */
  public static boolean isNumber(String text) {
    return JsonValues.isNumber(text);
  }

  public static Caller caller(byte[] b, int caller) {
    return JavaValues.caller(b, caller);
  }

  /** Returns the class name, or an empty string for an error from Go. */
  public static String errorType(byte[] b, int error) {
    return Errors.type(b, error);
  }

  public static String errorMessage(byte[] b, int error) {
    return Errors.message(b, error);
  }

  /** Returns what {@code Throwable.toString} would. */
  public static String errorSummary(byte[] b, int error) {
    return Errors.summary(b, error);
  }

  /** Returns the lines that {@code printStackTrace} would print after the summary. */
  public static List<String> errorTrace(byte[] b, int error, String indent) {
    return Errors.trace(b, error, indent);
  }

  /** Returns the bucket bounds for a summary's value event, or throws if its own are wrong. */
  public static List<Double> bucketBounds(EventView value) {
    return Descriptor.boundsOf(value);
  }

  /** Whether a metric can take the value. The type is as a value event has it. */
  public static boolean metricAccepts(String type, double value) {
    return MetricType.ofValue(type).accepts(value);
  }

  public static String levelName(int level) {
    return Levels.name(level);
  }

  /** Returns the number of a level, by any of the names that {@code LOG_LEVEL} accepts. */
  public static int parseLevel(String name) {
    return Levels.parse(name);
  }
}
