package io.tlog.compat;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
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
  private static final String[] SEAM = {
    "io.tlog.internal.support",
    "io.tlog.internal.wire",
    "io.tlog.internal.span",
    "io.tlog.internal.access"
  };

  /** A package of core may use only those before it. */
  private static final List<String> LAYERS =
      List.of(
          "support",
          "wire",
          "span",
          "ez",
          "text",
          "read",
          "encode",
          "metric",
          "filter",
          "hold",
          "sink",
          "pipeline",
          "config",
          "access");

  private static final List<String> JDK =
      List.of("java..", "javax..", "com.sun.net.httpserver", "org.jspecify..");

  /** The starter is not on the class path, where it would change how tlog starts in other tests. */
  private static List<Location> productLocations() {
    List<Location> locations = new ArrayList<>(Locations.ofPackage("io.tlog"));
    locations.add(Location.of(Project.path("spring-boot/target/classes")));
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
    "io.tlog.junit.., org.junit..",
    "io.tlog.spring.., io.tlog.otel.. io.opentelemetry.api io.opentelemetry.sdk.trace org.slf4j org.springframework.. io.micrometer.. jakarta.servlet",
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

  @Test
  void otherModulesUseOnlyTheSeam() {
    noClasses()
        .that()
        .resideOutsideOfPackages(CORE.toArray(new String[0]))
        .should()
        .dependOnClassesThat(
            resideInAPackage("io.tlog.internal..").and(resideOutsideOfPackages(SEAM)))
        .check(PRODUCT);
  }

  @Test
  void seamIsNarrowAndHasNoMutableField() {
    assertThat(
            PRODUCT.that(resideInAnyPackage(SEAM)).stream()
                .filter(
                    type ->
                        type.isTopLevelClass()
                            && type.getModifiers().contains(JavaModifier.PUBLIC)))
        .hasSizeBetween(1, 30);
    fields()
        .that()
        .areDeclaredInClassesThat()
        .resideInAnyPackage(SEAM)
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
