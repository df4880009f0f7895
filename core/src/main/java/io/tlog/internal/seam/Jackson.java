package io.tlog.internal.seam;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Notices;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The application's Jackson, set up as logstash-logback-encoder sets up its own. It is called by
 * reflection, because it may be absent, and its versions 2 and 3 differ in their packages but not
 * in the one method that is needed.
 */
final class Jackson {
  private static final String VERSION_2 = "com.fasterxml.jackson";
  private static final String VERSION_3 = "tools.jackson";

  /** By package, for the class loader that has this class. */
  private static final Map<String, Optional<Jackson>> FOUND = new ConcurrentHashMap<>();

  private final Object mapper;
  private final Method convertValue;

  private Jackson(String root) throws ReflectiveOperationException {
    Class<?> features = load(root + ".databind.SerializationFeature");
    Object builder = load(root + ".databind.json.JsonMapper").getMethod("builder").invoke(null);
    builder
        .getClass()
        .getMethod("configure", features, boolean.class)
        .invoke(builder, features.getField("FAIL_ON_EMPTY_BEANS").get(null), false);
    try {
      builder.getClass().getMethod("findAndAddModules").invoke(builder);
    } catch (InvocationTargetException e) {
      Notices.warn("cannot load", "Jackson's modules", requireNonNullElse(e.getCause(), e));
    }
    Class<?> mappers = load(root + ".databind.ObjectMapper");
    mapper = load(root + ".databind.cfg.MapperBuilder").getMethod("build").invoke(builder);
    convertValue = mappers.getMethod("convertValue", Object.class, Class.class);
  }

  private static Class<?> load(String name) throws ClassNotFoundException {
    return Class.forName(name, true, Jackson.class.getClassLoader());
  }

  /** Returns the version that these types belong to, or failing that the other, or null. */
  static @Nullable Jackson find(Stream<Class<?>> hints) {
    boolean newer = hints.anyMatch(type -> type.getName().startsWith(VERSION_3 + "."));
    return of(newer ? VERSION_3 : VERSION_2)
        .or(() -> of(newer ? VERSION_2 : VERSION_3))
        .orElse(null);
  }

  private static Optional<Jackson> of(String root) {
    Optional<Jackson> known = FOUND.get(root);
    if (known == null) {
      // Not computeIfAbsent, since one of Jackson's modules may log while it loads.
      try {
        known = Optional.of(new Jackson(root));
      } catch (ReflectiveOperationException | LinkageError e) {
        known = Optional.empty();
      }
      FOUND.putIfAbsent(root, known);
    }
    return known;
  }

  /** Returns the types of Jackson's annotations on a class, its members and its supertypes. */
  static List<Class<?>> annotationsOn(Class<?> type) {
    List<Class<?>> found = new ArrayList<>();
    if (type.getModule() != Object.class.getModule()) {
      Stream.<AnnotatedElement[]>of(
              new Class<?>[] {type}, type.getDeclaredFields(), type.getDeclaredMethods())
          .flatMap(Stream::of)
          .flatMap(element -> Stream.of(element.getDeclaredAnnotations()))
          .map(Annotation::annotationType)
          // An application's own annotation may bundle Jackson's.
          .flatMap(
              own ->
                  Stream.concat(
                      Stream.of(own),
                      Stream.of(own.getDeclaredAnnotations()).map(Annotation::annotationType)))
          .filter(own -> own.getName().startsWith(VERSION_2) || own.getName().startsWith(VERSION_3))
          .forEach(found::add);
      Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
          .forEach(above -> found.addAll(annotationsOn(above)));
    }
    return found;
  }

  /**
   * Returns what Jackson would write, as maps, lists and scalars. It throws what Jackson throws.
   */
  @Nullable Object toPlain(Object value) {
    try {
      return convertValue.invoke(mapper, value, Object.class);
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof RuntimeException own
          ? own
          : new IllegalStateException(requireNonNullElse(e.getCause(), e));
    }
  }
}
