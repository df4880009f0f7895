package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.TraceId;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.tlog.internal.support.Notices;
import java.util.List;

/**
 * Checks, when a destination opens, that it can work with the host's OpenTelemetry. Otherwise the
 * first sign would be an error on a background thread, which no caller sees.
 *
 * <p>Jars of different versions often work together, so a mix is tried out and not just rejected.
 * The samplers have their own check, so that they stop only those who use them.
 */
public final class SdkVersions {
  /** The first release whose stable API has {@code Value}, which the mapping needs. */
  private static final String OLDEST = "1.42.0";

  private static final String BOM = "io.opentelemetry:opentelemetry-bom";
  private static final List<String> JARS =
      List.of("api", "context", "sdk-common", "sdk-metrics", "sdk-trace");

  private SdkVersions() {}

  /** Throws IllegalStateException, which names the jars and the fix, if they cannot work. */
  public static void check() {
    try {
      // OpenTelemetry logs through this module, and a runtime made with jlink may lack it.
      Class.forName(java.util.logging.Level.class.getName());
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw JarVersions.unusable(Notices.describe(e), new LinkageError("no java.logging", e));
    }
    JarVersions found = found();
    if (found.anyIsOlderThan(OLDEST)) {
      throw JarVersions.unusable(
          "it needs OpenTelemetry %s or later, and found %s. Import a newer %s, before any other BOM"
              .formatted(OLDEST, found, BOM),
          new LinkageError("OpenTelemetry is too old"));
    }
  }

  /** Like {@link #check}, for a destination that uses one of the SDK's samplers. */
  public static void checkSamplers() {
    JarVersions found = found();
    try {
      if (found.areMixed()) {
        Sampler.parentBased(Sampler.traceIdRatioBased(0.5))
            .shouldSample(
                Context.root(),
                TraceId.fromLongs(1, 1),
                "",
                SpanKind.INTERNAL,
                Attributes.empty(),
                List.of());
      }
    } catch (LinkageError e) {
      throw JarVersions.unusable(found.describeMix("OpenTelemetry", BOM), e);
    }
  }

  private static JarVersions found() {
    JarVersions found = new JarVersions();
    for (String jar : JARS) {
      found.addByResource(
          "opentelemetry-" + jar,
          "io/opentelemetry/" + jar.replace('-', '/') + "/version.properties",
          "sdk.version");
    }
    return found;
  }
}
