package io.tlog.internal.support;

import java.lang.module.ModuleDescriptor;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Looks once for our other jars beside core, and reports versions that differ from core's.
 *
 * <p>The jars share internal classes, so a mix of versions fails later with a linkage error that
 * explains nothing. Each jar is found by loading one small class of it, without initialising that
 * class. A jar whose version is unknown, as inside a shaded jar, is taken to match.
 *
 * <p>Core may be on the module path while another of our jars is on the class path, which is how
 * Maven runs the tests of a modular project. A qualified export cannot name the class path, so the
 * seam is exported to such a jar here.
 *
 * <p>This runs before every program's first log, so it uses no lambdas or streams.
 */
public final class Libraries {
  /** The start of the message about mixed versions; a list of jars follows. */
  public static final String MIXED = "tlog's jars have different versions: ";

  /** The end of that message. */
  public static final String FIX = ". Import io.tlog:tlog-bom to give them all one version";

  /**
   * What a module says when this class is missing, as a format that takes the module's artifact.
   * The compiler copies a constant into its users, so it is there when this class is not.
   */
  public static final String CORE_IS_TOO_OLD = MIXED + "tlog-core is older than %s" + FIX;

  private static final String SPRING = "tlog-spring-boot-common";
  private static final String STARTER = "tlog-spring-boot-starter";
  private static final String SLF4J = "tlog-slf4j";
  private static final String LOGBACK = "tlog-logback";

  /** The artifacts that were found. Only the class's initialiser changes it. */
  private static final Set<String> PRESENT = new HashSet<>();

  /** Each artifact, and a class that all of its releases have. */
  private static final String[][] MARKERS = {
    {"tlog-otel-bridge", "io.tlog.otel.LogsMode"},
    {"tlog-otlp-exporter", "io.tlog.otlp.OtlpSink"},
    {"tlog-prometheus", "io.tlog.prometheus.internal.PrometheusProvider"},
    {SLF4J, "io.tlog.slf4j.ThreadMdc"},
    {"tlog-junit", "io.tlog.junit.Topics"},
    {LOGBACK, "io.tlog.logback.internal.JarMarker"},
    {SPRING, "io.tlog.spring.internal.settings.Marker"},
    {STARTER, "io.tlog.spring.internal.logging.Marker"},
    {"tlog-spring-boot-starter-logback", "io.tlog.spring.internal.logback.Marker"}
  };

  /** The jars whose version is not core's, each after a comma. */
  private static final String OTHER_VERSIONS = survey();

  private static final AtomicBoolean TOLD = new AtomicBoolean();

  private Libraries() {}

  /** Reports mixed versions on standard error, the first time that it is called. */
  public static void check() {
    if (areMixed() && TOLD.compareAndSet(false, true)) {
      Notices.tell(
          MIXED + "tlog-core " + version("tlog-core", Libraries.class) + OTHER_VERSIONS + FIX);
    }
  }

  public static boolean hasSpringStarter() {
    return PRESENT.contains(SPRING);
  }

  public static boolean hasStarterThatReplacesLogback() {
    return PRESENT.contains(STARTER);
  }

  public static boolean hasLogbackModule() {
    return PRESENT.contains(LOGBACK);
  }

  /** Whether one of the two jars that bring SLF4J's logs to tlog is there. */
  public static boolean takesSlf4j() {
    return PRESENT.contains(SLF4J) || hasLogbackModule();
  }

  /** Whether these are the tests of an application whose starter has replaced Logback. */
  public static boolean isInSpringBootTests() {
    // As a resource, because the class cannot be loaded without JUnit.
    return hasStarterThatReplacesLogback()
        && Libraries.class.getResource(
                "/org/springframework/boot/test/system/OutputCaptureExtension.class")
            != null;
  }

  public static boolean areMixed() {
    return !OTHER_VERSIONS.isEmpty();
  }

  private static String survey() {
    String own = version("tlog-core", Libraries.class);
    StringBuilder others = new StringBuilder();
    for (String[] library : MARKERS) {
      try {
        Class<?> marker = Class.forName(library[1], false, Libraries.class.getClassLoader());
        exportSeamTo(marker.getModule());
        PRESENT.add(library[0]);
        String version = version(library[0], marker);
        if (own != null && version != null && !version.equals(own)) {
          others.append(", ").append(library[0]).append(' ').append(version);
        }
      } catch (ClassNotFoundException | LinkageError | RuntimeException e) {
        // The jar is absent, or cannot be used for a reason that its own first use will show.
      }
    }
    return others.toString();
  }

  private static void exportSeamTo(Module library) {
    Module core = Libraries.class.getModule();
    if (core.isNamed() && !library.isNamed()) {
      for (ModuleDescriptor.Exports export : core.getDescriptor().exports()) {
        core.addExports(export.source(), library);
      }
    }
  }

  /** Returns the artifact's version, or null if the class is in a jar that someone else made. */
  private static @Nullable String version(String artifact, Class<?> member) {
    ModuleDescriptor module = member.getModule().getDescriptor();
    if (module != null) {
      return module.name().startsWith("io.tlog") ? module.rawVersion().orElse(null) : null;
    }
    Package manifest = member.getPackage();
    return artifact.equals(manifest.getImplementationTitle())
        ? manifest.getImplementationVersion()
        : null;
  }
}
