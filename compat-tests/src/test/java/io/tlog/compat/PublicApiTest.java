package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Project;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Holds the public API to its listing. A line may be added to the listing, and none may be removed
 * or changed.
 */
class PublicApiTest {
  private static final Set<String> PACKAGES =
      Set.of(
          "io.tlog",
          "io.tlog.jdk",
          "io.tlog.junit",
          "io.tlog.kotlin",
          "io.tlog.logback",
          "io.tlog.otel",
          "io.tlog.otlp",
          "io.tlog.slf4j",
          "io.tlog.spi");

  private static final ClassLoader WITH_LOGBACK =
      new URLClassLoader(
          new URL[] {
            url("logback/target/classes"),
            url("compat-tests/target/logback/logback-classic.jar"),
            url("compat-tests/target/logback/logback-core.jar")
          },
          PublicApiTest.class.getClassLoader());

  private static URL url(String folder) {
    try {
      return Project.path(folder).toUri().toURL();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Class<?> load(String name) {
    try {
      return Class.forName(name, false, WITH_LOGBACK);
    } catch (ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }

  private static boolean isVisible(Class<?> type) {
    return Modifier.isPublic(type.getModifiers())
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(Member member) {
    return (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0
        && !member.isSynthetic();
  }

  private static Stream<String> lines(Class<?> type) {
    String kind =
        type.isAnnotation()
            ? "annotation"
            : type.isInterface()
                ? "interface"
                : Modifier.isFinal(type.getModifiers()) ? "final class" : "class";
    return Stream.of(
            Stream.of(kind),
            Stream.concat(
                    Stream.ofNullable(type.getGenericSuperclass()),
                    Stream.of(type.getGenericInterfaces()))
                .filter(above -> above != Object.class)
                .map(above -> "is " + above.getTypeName()),
            Stream.of(type.getDeclaredFields())
                .filter(PublicApiTest::isVisible)
                .map(Field::toGenericString),
            Stream.<Executable>concat(
                    Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
                .filter(PublicApiTest::isVisible)
                .map(Executable::toGenericString))
        .flatMap(each -> each)
        .map(
            line ->
                type.getName()
                    + ": "
                    + line.replaceAll(
                        "public |synchronized |java\\.lang\\.(?=[A-Z])|"
                            + Pattern.quote(type.getName() + "."),
                        ""));
  }

  @Test
  void apiIsWhatTheListingSays() throws IOException {
    List<String> actual =
        ArchitectureTest.PRODUCT.stream()
            .filter(type -> PACKAGES.contains(type.getPackageName()))
            .<Class<?>>map(type -> load(type.getName()))
            .filter(PublicApiTest::isVisible)
            .flatMap(PublicApiTest::lines)
            .sorted()
            .toList();
    Files.write(Project.path("compat-tests/target/api.txt"), actual);
    List<String> listed = Files.readAllLines(Project.path("api.txt"));
    assertThat(actual)
        .as("released API must stay")
        .containsAll(listed)
        .noneMatch(line -> line.contains(".internal."));
    assertThat(listed)
        .as("new API must be listed: copy compat-tests/target/api.txt")
        .containsAll(actual);
  }
}
