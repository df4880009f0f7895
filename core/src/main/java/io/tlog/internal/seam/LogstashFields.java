package io.tlog.internal.seam;

import static java.util.Objects.requireNonNullElse;

import io.tlog.EventBuilder;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.support.Notices;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes fields of logstash-logback-encoder's structured arguments and markers. Their one public way
 * out is that library's own JSON generator, so their contents are read by reflection. Objects in
 * them are written as that library writes them, by Jackson.
 */
final class LogstashFields {
  /** The version of Jackson that the library is built on shows in its methods. */
  private static final ClassValue<List<Class<?>>> PARAMETER_TYPES =
      new ClassValue<>() {
        @Override
        protected List<Class<?>> computeValue(Class<?> type) {
          return Stream.of(type.getMethods())
              .filter(method -> method.getName().equals("writeTo"))
              .<Class<?>>flatMap(method -> Stream.of(method.getParameterTypes()))
              .toList();
        }
      };

  private final Object marker;
  private final EventBuilder event;
  private final Hiding hiding;
  private final Slf4jCalls<?, ?> slf4j;

  private LogstashFields(Object marker, EventBuilder event, Hiding hiding, Slf4jCalls<?, ?> slf4j) {
    this.slf4j = slf4j;
    this.marker = marker;
    this.event = event;
    this.hiding = hiding;
  }

  static boolean isFrom(@Nullable Object value) {
    return value != null
        && !(value instanceof String)
        && !(value instanceof Integer)
        && !(value instanceof Long)
        && value.getClass().getName().startsWith("net.logstash.logback.");
  }

  static boolean areAmong(@Nullable Object[] arguments) {
    for (Object argument : arguments) {
      if (isFrom(argument)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns the arguments for a message. {@code v("password", …)} prints no key, so it is hidden
   * here.
   */
  static @Nullable Object[] withoutSecrets(@Nullable Object[] arguments, Hiding hiding) {
    @Nullable Object[] safe = arguments;
    for (int i = 0; i < arguments.length; i++) {
      Object argument = arguments[i];
      Object pair = argument != null && isFrom(argument) ? resolved(argument) : null;
      String key = pair == null ? "" : secretKeyOf(pair, hiding);
      if (!key.isEmpty()) {
        safe = safe.clone();
        safe[i] = (String.valueOf(argument).startsWith(key + "=") ? key + "=" : "") + Hiding.HIDDEN;
      }
    }
    return safe;
  }

  /** Returns what a deferred argument stands for. */
  private static @Nullable Object resolved(Object argument) {
    try {
      Object supplied =
          argument.getClass().getSimpleName().startsWith("Deferred")
              ? call(argument, "getSuppliedValue")
              : argument;
      return supplied == argument || supplied == null ? supplied : resolved(supplied);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      return null;
    }
  }

  private static String secretKeyOf(Object pair, Hiding hiding) {
    try {
      String key = String.valueOf(call(pair, "getFieldName"));
      return hiding.isSecret(key) && !(call(pair, "getFieldValue") instanceof Boolean) ? key : "";
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      return ""; // It has several keys, and prints them.
    }
  }

  /** Adds nothing for a value of any other kind. */
  static void add(
      @Nullable Object value, EventBuilder event, Hiding hiding, Slf4jCalls<?, ?> slf4j) {
    if (value != null && isFrom(value)) {
      new LogstashFields(value, event, hiding, slf4j).add();
    }
  }

  private void add() {
    String kind = marker.getClass().getSimpleName();
    try {
      switch (kind) {
        case "ObjectAppendingMarker" ->
            put(call(marker, "getFieldName"), call(marker, "getFieldValue"));
        case "RawJsonAppendingMarker" ->
            put(
                call(marker, "getFieldName"),
                hiding.withoutKeyedValues(String.valueOf(call(marker, "getFieldValue"))));
        case "MapEntriesAppendingMarker" -> putMembers(field(marker, "map"));
        case "ObjectFieldsAppendingMarker" -> {
          Object object = field(marker, "object");
          putMembers(object == null || object instanceof Map ? object : toPlain(object));
        }
        case "DeferredLogstashMarker", "DeferredStructuredArgument" -> {
          Object supplied = call(marker, "getSuppliedValue");
          if (supplied != null) {
            slf4j.unfold(supplied).forEach(each -> add(each, event, hiding, slf4j));
          }
        }
        case "EmptyLogstashMarker" -> {}
        default -> event.put(kind, marker);
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      // Not its text, which may show what Jackson would have left out.
      event.put(
          kind,
          "<failed: "
              + Notices.describe(
                  requireNonNullElse(e instanceof InvocationTargetException ? e.getCause() : e, e))
              + ">");
    }
  }

  private void putMembers(@Nullable Object source) {
    if (source instanceof Map<?, ?> map) {
      map.forEach(this::put);
    } else if (source != null) {
      event.put(
          marker.getClass().getSimpleName(), source); // It has no members, and must not be lost.
    }
  }

  private void put(@Nullable Object key, @Nullable Object value) {
    event.put(
        key == null ? "null" : hiding.print(key),
        value == null || KeyValues.isPlain(value)
            ? value
            : LoggingFrontEnd.foreign(value, this::standIn));
  }

  /**
   * The JDK's containers are taken apart as usual, so that a {@code Secret} or a time in them keeps
   * its meaning.
   */
  private @Nullable Object standIn(Object value) {
    return value.getClass().isArray() || value.getClass().getModule() == Object.class.getModule()
        ? value
        : toPlain(value);
  }

  private @Nullable Object toPlain(Object value) {
    Jackson jackson = Jackson.find(PARAMETER_TYPES.get(marker.getClass()).stream());
    return jackson == null ? hiding.print(value) : jackson.toPlain(value);
  }

  private static @Nullable Object call(Object target, String name)
      throws ReflectiveOperationException {
    Method method;
    try {
      method = target.getClass().getMethod(name);
    } catch (NoSuchMethodException e) {
      method = target.getClass().getDeclaredMethod(name);
    }
    method.trySetAccessible();
    return method.invoke(target);
  }

  private static @Nullable Object field(Object target, String name)
      throws ReflectiveOperationException {
    Field field = target.getClass().getDeclaredField(name);
    field.trySetAccessible();
    return field.get(target);
  }
}
