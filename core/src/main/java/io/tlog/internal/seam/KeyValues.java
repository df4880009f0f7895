package io.tlog.internal.seam;

import io.tlog.Secret;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.hide.ToStrings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides how an object from {@code addKeyValue} is written.
 *
 * <p>Logback's encoders print it with its {@code toString}, or hand it to Jackson. A class that
 * hides something does so in the way that its service's encoder reads, and we cannot know which
 * that was. So each of the two wins over taking the object apart. If a class has both, a value is
 * written only if both show it.
 */
final class KeyValues implements Function<Object, @Nullable Object> {
  /** Their collections have a {@code toString} of their own, which hides nothing. */
  private static final List<String> COLLECTION_LIBRARIES =
      List.of("com.google.common.", "kotlin.collections.", "org.springframework.util.");

  /** These hold only JDK types, so that a user's class does not pin our class loader. */
  private static final ClassValue<Boolean> PRINTS_ITSELF =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          String printer = ToStrings.declaringClass(type).getName();
          return ToStrings.isWritten(type)
              && COLLECTION_LIBRARIES.stream().noneMatch(printer::startsWith);
        }
      };

  private static final ClassValue<List<Class<?>>> ANNOTATIONS =
      new ClassValue<>() {
        @Override
        protected List<Class<?>> computeValue(Class<?> type) {
          try {
            return Jackson.annotationsOn(type).stream().distinct().toList();
          } catch (LinkageError e) {
            return List
                .of(); // A member names a class that is missing, so Jackson could not write it.
          }
        }
      };

  private final Hiding hiding;

  private KeyValues(Hiding hiding) {
    this.hiding = hiding;
  }

  static @Nullable Object wrap(@Nullable Object value, Hiding hiding) {
    return value == null || isPlain(value)
        ? value
        : LoggingFrontEnd.foreign(value, new KeyValues(hiding));
  }

  /** Whether the encoder must see the value itself, or would write it the same in any case. */
  static boolean isPlain(Object value) {
    return value instanceof String
        || value instanceof Integer
        || value instanceof Long
        || value instanceof Boolean
        || value instanceof Throwable;
  }

  @Override
  public @Nullable Object apply(Object value) {
    List<Class<?>> annotations = ANNOTATIONS.get(value.getClass());
    Jackson jackson = annotations.isEmpty() ? null : Jackson.find(annotations.stream());
    if (!PRINTS_ITSELF.get(value.getClass())) {
      return jackson == null ? value : jackson.toPlain(value);
    }
    String text = hiding.print(value);
    return jackson == null ? text : shownIn(text, jackson.toPlain(value));
  }

  private static @Nullable Object shownIn(String text, @Nullable Object plain) {
    if (plain instanceof Map<?, ?> members) {
      Map<Object, @Nullable Object> shown = new LinkedHashMap<>();
      members.forEach((key, member) -> shown.put(key, shownIn(text, member)));
      return shown;
    }
    if (plain instanceof List<?> elements) {
      return elements.stream().map(element -> shownIn(text, element)).toList();
    }
    return plain == null || text.contains(plain.toString()) ? plain : Secret.of(plain);
  }
}
