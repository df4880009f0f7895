package io.tlog.compat;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.core.importer.Location;
import com.tngtech.archunit.core.importer.Locations;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.tlog.testing.Project;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
  static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importLocations(productLocations());
  private static final List<String> CORE =
      List.of("io.tlog", "io.tlog.internal..", "io.tlog.jdk", "io.tlog.spi");

  /** The packages of core that other modules may use. */
  private static final List<String> SEAM =
      List.of(
          "support", "wire", "hide", "span", "text", "read", "encode", "metric", "export", "http",
          "seam");

  /** A package of core may use only those before it. */
  private static final List<String> LAYERS =
      List.of(
          "support",
          "http",
          "wire",
          "hide",
          "span",
          "ez",
          "text",
          "pattern",
          "read",
          "encode",
          "metric",
          "export",
          "filter",
          "hold",
          "sink",
          "pipeline",
          "config",
          "seam",
          "access");

  private static final List<String> JDK =
      List.of("java..", "javax..", "com.sun.net.httpserver", "org.jspecify..");

  /** These are not on the class path, where they would change how tlog starts in other tests. */
  private static List<Location> productLocations() {
    List<Location> locations = new ArrayList<>(Locations.ofPackage("io.tlog"));
    for (String module :
        List.of("logback", "spring-boot-common", "spring-boot", "spring-boot-logback")) {
      locations.add(Location.of(Project.path(module + "/target/classes")));
    }
    return locations;
  }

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
    "io.tlog.logback.., org.slf4j.. ch.qos.logback..",
    "io.tlog.junit.., org.junit..",
    "io.tlog.kotlin.., kotlin.. kotlinx.coroutines.. org.jetbrains.annotations",
    "io.tlog.spring.., io.tlog.otel.. io.opentelemetry.api io.opentelemetry.sdk.trace org.slf4j ch.qos.logback.classic.. org.springframework.. io.micrometer.. jakarta.servlet..",
    "io.tlog.prometheus.., io.tlog.otel.. io.opentelemetry.. io.prometheus.."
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

  @ParameterizedTest
  @ValueSource(
      strings = {
        "io.tlog.internal",
        "io.tlog.otel.internal",
        "io.tlog.otlp.internal",
        "io.tlog.spring.internal",
        "io.tlog.cli"
      })
  void internalPackagesFormNoCircle(String module) {
    slices()
        .assignedFrom(
            new SliceAssignment() {
              @Override
              public SliceIdentifier getIdentifierOf(JavaClass type) {
                return type.getName().startsWith(module + ".")
                    ? SliceIdentifier.of(type.getPackageName())
                    : SliceIdentifier.ignore();
              }

              @Override
              public String getDescription() {
                return module;
              }
            })
        .should()
        .beFreeOfCycles()
        .check(PRODUCT);
  }

  @Test
  void layersOfCoreUseOnlyLowerOnes() {
    assertThat(PRODUCT.getPackage("io.tlog.internal").getSubpackages())
        .extracting(JavaPackage::getRelativeName)
        .containsExactlyInAnyOrderElementsOf(LAYERS);
    String[] packages =
        LAYERS.stream().map(layer -> "io.tlog.internal." + layer).toArray(String[]::new);
    for (int i = 1; i < packages.length; i++) {
      noClasses()
          .that()
          .resideInAPackage(packages[i - 1])
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(Arrays.copyOfRange(packages, i, packages.length))
          .check(PRODUCT);
    }
  }

  @Test
  void sinksAndThePipelineDoNotKnowEachOther() {
    noClasses()
        .that()
        .resideInAPackage("io.tlog.internal.pipeline")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.tlog.internal.sink")
        .check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "slf4j, support seam, ''",
    "logback, support wire span text read export seam, ''",
    "junit, support wire seam, ''",
    "spring, support span metric http seam, automatic sdk",
    "prometheus, support wire metric export, api mapping sdk",
    "otlp, support wire hide span encode metric export, api mapping sdk",
    "otel, support wire hide span text read encode metric seam, api mapping sdk host automatic autoconfigure",
    "cli, support wire hide span text read encode metric seam, mapping"
  })
  void eachModuleUsesOnlyTheInternalsOfItsRole(String module, String ofCore, String ofBridge) {
    assertThat(SEAM).contains(ofCore.split(" "));
    String[] allowed =
        Stream.concat(
                within("io.tlog.internal.", List.of(ofCore.split(" "))),
                within("io.tlog.otel.internal.", List.of(ofBridge.split(" "))))
            .toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage("io.tlog." + module + "..")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("io.tlog.internal..", "io.tlog.otel.internal..")
                .and(resideOutsideOfPackages(allowed)))
        .check(PRODUCT);
  }

  @Test
  void kotlinUsesOnlyThePublicApi() {
    noClasses()
        .that()
        .resideInAPackage("io.tlog.kotlin..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.tlog.internal..")
        .check(PRODUCT);
  }

  private static Stream<String> within(String prefix, List<String> packages) {
    return packages.stream().map(name -> prefix + name);
  }

  /** The root package calls down into the internals. These may name its values and interfaces. */
  @Test
  void onlyTheSeamAndTheSettingsCallBackIntoTheRootPackage() {
    noClasses()
        .that()
        .resideInAPackage("io.tlog.internal..")
        .and()
        .resideOutsideOfPackages("io.tlog.internal.seam", "io.tlog.internal.config")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "io\\.tlog\\.(Tlog|Logger|RootLogger|Span|Metric|\\w+Builder|\\w*Recording)")
        .check(PRODUCT);
  }

  @Test
  void onlyAutoconfigurationCallsBackIntoTheBridgesRootPackage() {
    noClasses()
        .that()
        .resideInAPackage("io.tlog.otel.internal..")
        .and()
        .resideOutsideOfPackage("io.tlog.otel.internal.autoconfigure")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("io\\.tlog\\.otel\\.(?!LogsMode)\\w+")
        .check(PRODUCT);
  }

  @Test
  void seamHasNoMutableField() {
    fields()
        .that()
        .areDeclaredInClassesThat()
        .resideInAnyPackage(within("io.tlog.internal.", SEAM).toArray(String[]::new))
        .and()
        .arePublic()
        .should()
        .beFinal()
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
