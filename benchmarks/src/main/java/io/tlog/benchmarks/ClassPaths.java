package io.tlog.benchmarks;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The benchmarks' own class path, changed for one side's JVM. */
final class ClassPaths {
  private ClassPaths() {}

  static String matching(String regex) {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .filter(entry -> entry.matches(regex))
        .collect(joining(File.pathSeparator));
  }

  /** The SDK takes the first sender that it finds, so it is left with only one. */
  static String withSdkSender(boolean okHttp) {
    return matching(okHttp ? "(?!.*sender-(jdk|grpc)).*" : "(?!.*sender-okhttp).*");
  }

  /**
   * Has the jars of a checkout that is built. The other benchmarks need Logback to be SLF4J's only
   * provider, so ours is added just here.
   */
  static String withOurSlf4j(Path checkout) {
    return with("slf4j", checkout);
  }

  static String with(String frontEnd, Path checkout) {
    return Stream.of("core", "otel-bridge", "otlp-exporter", frontEnd)
            .map(module -> checkout.resolve(module + "/target/classes") + File.pathSeparator)
            .collect(joining())
        + matching("(?!.*tlog-(core|otel-bridge|otlp-exporter)-).*");
  }
}
