package io.tlog.slf4j.internal;

import io.tlog.EventBuilder;
import io.tlog.Secret;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;

/**
 * Makes fields of logstash-logback-encoder's structured arguments and markers. Their one public way
 * out is that library's own JSON generator, so their contents are read by reflection.
 */
final class LogstashFields {
  private LogstashFields() {}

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
  static @Nullable Object[] withoutSecrets(
      @Nullable Object[] arguments, Predicate<String> secretKeys) {
    @Nullable Object[] safe = arguments;
    for (int i = 0; i < arguments.length; i++) {
      Object argument = arguments[i];
      String key = argument != null && isFrom(argument) ? keyOf(argument) : "";
      if (secretKeys.test(key)) {
        safe = safe.clone();
        safe[i] =
            (String.valueOf(argument).startsWith(key + "=") ? key + "=" : "") + Secret.of(argument);
      }
    }
    return safe;
  }

  private static String keyOf(Object argument) {
    try {
      boolean deferred = argument.getClass().getSimpleName().startsWith("Deferred");
      Object found = call(argument, deferred ? "getSuppliedValue" : "getFieldName");
      return found == null ? "" : deferred ? keyOf(found) : found.toString();
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      return ""; // It has several keys, and prints them.
    }
  }

  /** Adds nothing for a value of any other kind. */
  static void add(@Nullable Object value, EventBuilder event) {
    if (value == null || !isFrom(value)) {
      return;
    }
    String kind = value.getClass().getSimpleName();
    try {
      switch (kind) {
        case "ObjectAppendingMarker", "RawJsonAppendingMarker" ->
            event.put(String.valueOf(call(value, "getFieldName")), call(value, "getFieldValue"));
        case "MapEntriesAppendingMarker" -> addMembers(field(value, "map"), event);
        case "ObjectFieldsAppendingMarker" -> addMembers(field(value, "object"), event);
        case "DeferredLogstashMarker", "DeferredStructuredArgument" -> {
          Object supplied = call(value, "getSuppliedValue");
          if (supplied instanceof Marker marker) {
            Markers.withNested(List.of(marker)).forEach(each -> add(each, event));
          } else {
            add(supplied, event);
          }
        }
        case "EmptyLogstashMarker" -> {}
        default -> event.put(kind, value);
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      event.put(kind, value); // Its text, so that nothing is lost.
    }
  }

  private static void addMembers(@Nullable Object source, EventBuilder event)
      throws ReflectiveOperationException {
    if (source instanceof Map<?, ?> map) {
      map.forEach((key, member) -> event.put(String.valueOf(key), member));
    } else if (source instanceof Record) {
      for (RecordComponent component : source.getClass().getRecordComponents()) {
        event.put(component.getName(), call(source, component.getName()));
      }
    } else if (source != null) {
      for (Method method : source.getClass().getMethods()) {
        String name = method.getName().replaceFirst("^(get|is)(?=\\p{Lu})", "");
        if (name.length() < method.getName().length()
            && method.getParameterCount() == 0
            && method.getDeclaringClass() != Object.class) {
          event.put(
              Character.toLowerCase(name.charAt(0)) + name.substring(1),
              call(source, method.getName()));
        }
      }
      for (Field open : source.getClass().getFields()) {
        if (!Modifier.isStatic(open.getModifiers())) {
          open.trySetAccessible();
          event.put(open.getName(), open.get(source));
        }
      }
    }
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
