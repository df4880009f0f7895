package io.tlog.otel.internal.host;

import static java.util.Objects.requireNonNull;

import io.opentelemetry.api.OpenTelemetry;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a host's SDK is made of.
 *
 * <p>Neither the API nor the SDK says which processors, exporters or views it has, and under the
 * Java agent the SDK's classes are out of reach. So this follows the fields from the host's three
 * providers, through OpenTelemetry's own objects and through whatever wraps a processor or an
 * exporter. It goes by the names of types, and reads once. What it cannot read counts as absent,
 * and tlog then writes its own events to its destinations directly.
 */
final class SdkSurvey {
  private static final int MOST_OBJECTS = 5000;

  private static final Set<String> STAGES =
      Set.of(
          "SpanProcessor",
          "SpanExporter",
          "LogRecordProcessor",
          "LogRecordExporter",
          "MetricReader",
          "MetricExporter");

  /**
   * An object in the SDK.
   *
   * @param wrapped whether data reaches it through a processor or an exporter that is not the SDK's
   */
  record Part(Object object, boolean wrapped) {
    /**
     * Returns one of our own objects by its interface, even if it belongs to the extension's copy
     * of tlog.
     */
    <T> T as(Class<T> type) {
      Map<Method, Method> theirs = new ConcurrentHashMap<>();
      return type.cast(
          type.isInstance(object)
              ? object
              : Proxy.newProxyInstance(
                  type.getClassLoader(),
                  new Class<?>[] {type},
                  (proxy, method, arguments) -> {
                    if (!theirs.containsKey(method)) {
                      theirs.put(
                          method,
                          object
                              .getClass()
                              .getMethod(method.getName(), method.getParameterTypes()));
                    }
                    return requireNonNull(theirs.get(method)).invoke(object, arguments);
                  }));
    }
  }

  private final List<Part> parts = new ArrayList<>();
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());

  SdkSurvey(OpenTelemetry host) {
    add(host.getTracerProvider(), false);
    add(host.getLogsBridge(), false);
    add(host.getMeterProvider(), false);
    for (int i = 0; i < parts.size() && parts.size() < MOST_OBJECTS; i++) {
      Part part = parts.get(i);
      String name = part.object.getClass().getName();
      boolean wraps =
          isStage(part.object.getClass())
              && !name.startsWith("io.opentelemetry.sdk.")
              && !isOurs(name);
      for (Object value : valuesOf(part.object)) {
        follow(value, part.wrapped || wraps);
      }
    }
  }

  /** Returns the parts whose class has this simple name. */
  Stream<Part> named(String simpleName) {
    return parts.stream()
        .filter(part -> part.object.getClass().getName().endsWith("." + simpleName));
  }

  /** Whether a view may change a metric. */
  boolean hasViews() {
    return named("SdkMeterProvider")
        .anyMatch(
            provider ->
                !(field(provider.object, "registeredViews") instanceof List<?> views
                    && views.isEmpty()));
  }

  /** Returns null if the object has no such field that can be read. */
  static @Nullable Object field(Object owner, String name) {
    return reader(owner, name).get();
  }

  /** Like {@link #field}, for one that is read again and again. */
  static Supplier<@Nullable Object> reader(Object owner, String name) {
    Field found =
        fieldsOf(owner).filter(field -> field.getName().equals(name)).findFirst().orElse(null);
    return () -> found == null ? null : read(found, owner);
  }

  /** Replaces the value of a field, and returns whether it could. */
  static boolean replace(Object owner, String name, UnaryOperator<Object> change) {
    try {
      Field field = owner.getClass().getDeclaredField(name);
      field.setAccessible(true);
      Object before = field.get(owner);
      Object after = change.apply(before);
      if (after != before) {
        field.set(owner, after);
      }
      return true;
    } catch (ReflectiveOperationException | InaccessibleObjectException e) {
      return false;
    }
  }

  /** Calls a method of an object whose class may be out of reach. Returns null if that fails. */
  static @Nullable Object call(Object owner, String name, Object... arguments) {
    try {
      List<Method> methods = new ArrayList<>(List.of(owner.getClass().getMethods()));
      Collections.addAll(methods, owner.getClass().getDeclaredMethods());
      for (Method method : methods) {
        if (method.getName().equals(name)
            && method.getParameterCount() == arguments.length
            && method.trySetAccessible()) {
          return method.invoke(owner, arguments);
        }
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      // It counts as absent, like all that cannot be read.
    }
    return null;
  }

  private void follow(Object value, boolean wrapped) {
    Object[] elements =
        value instanceof Object[] array
            ? array
            : value instanceof Collection<?> some && isTheJdks(some) ? some.toArray() : null;
    if (elements == null) {
      String name = value.getClass().getName();
      if (isStage(value.getClass())
          || isOurs(name)
          || (name.startsWith("io.opentelemetry.") && !name.contains(".internal.shaded."))) {
        add(value, wrapped);
      }
      return;
    }
    // A list may also hold the spans that wait for an export, and those lead nowhere new.
    for (Object element : elements) {
      if (element != null
          && (isStage(element.getClass())
              || element.getClass().getName().endsWith(".RegisteredReader"))) {
        add(element, wrapped);
      }
    }
  }

  private void add(Object object, boolean wrapped) {
    if (seen.add(object)) {
      parts.add(new Part(object, wrapped));
    }
  }

  private static boolean isTheJdks(Object value) {
    return value.getClass().getModule() == Object.class.getModule();
  }

  private static boolean isOurs(String className) {
    return className.startsWith("io.tlog.otel.Tlog")
        || className.startsWith("io.tlog.otel.internal.");
  }

  private static boolean isStage(@Nullable Class<?> type) {
    return type != null
        && ((type.getName().startsWith("io.opentelemetry.sdk.")
                && STAGES.contains(type.getSimpleName()))
            || isStage(type.getSuperclass())
            || Stream.of(type.getInterfaces()).anyMatch(SdkSurvey::isStage));
  }

  private static List<Object> valuesOf(Object owner) {
    List<Object> values = new ArrayList<>();
    fieldsOf(owner)
        .forEach(field -> Optional.ofNullable(read(field, owner)).ifPresent(values::add));
    return values;
  }

  private static Stream<Field> fieldsOf(Object owner) {
    List<Field> fields = new ArrayList<>();
    try {
      for (Class<?> type = owner.getClass(); type != null; type = type.getSuperclass()) {
        Collections.addAll(fields, type.getDeclaredFields());
      }
    } catch (LinkageError e) {
      // A field's type is in an optional jar that is absent.
    }
    return fields.stream().filter(field -> !Modifier.isStatic(field.getModifiers()));
  }

  private static @Nullable Object read(Field field, Object owner) {
    try {
      return field.trySetAccessible() ? field.get(owner) : null;
    } catch (IllegalAccessException | SecurityException e) {
      return null;
    }
  }
}
