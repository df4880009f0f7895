package io.tlog.compat;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.tlog");
  private static final List<String> CORE = List.of("io.tlog", "io.tlog.internal..", "io.tlog.jdk");
  private static final List<String> JDK =
      List.of("java..", "javax..", "com.sun.net.httpserver", "org.jspecify..");

  @Test
  void coreNeedsOnlyTheJdk() {
    classes()
        .that()
        .resideInAnyPackage(CORE.toArray(new String[0]))
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(Stream.concat(CORE.stream(), JDK.stream()).toArray(String[]::new))
        .check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "io.tlog.otel.., io.opentelemetry..",
    "io.tlog.otlp.., io.tlog.otel.. io.opentelemetry.. io.grpc.. io.netty..",
    "io.tlog.slf4j.., org.slf4j..",
    "io.tlog.junit.., org.junit..",
    "io.tlog.prometheus.., io.tlog.otel.. io.opentelemetry.."
  })
  void dependenciesPointOneWay(String module, String beyondCore) {
    classes()
        .that()
        .resideInAPackage(module)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            Stream.of(CORE, JDK, List.of(module), List.of(beyondCore.split(" ")))
                .flatMap(List::stream)
                .toArray(String[]::new))
        .check(PRODUCT);
  }

  @Test
  void routeThroughTheApiLeavesTheSdkAlone() {
    noClasses()
        .that()
        .resideInAnyPackage("io.tlog.otel.internal.api", "io.tlog.otel.internal.mapping")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.opentelemetry.sdk..")
        .check(PRODUCT);
  }

  @Test
  void librariesUseNoProtobuf() {
    noClasses()
        .that()
        .resideOutsideOfPackages("io.tlog.cli..", "io.tlog.testing")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("com.google.protobuf..", "io.opentelemetry.proto..")
        .check(PRODUCT);
  }
}
