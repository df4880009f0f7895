package io.tlog.spring.internal.tracing;

import io.tlog.internal.support.JavaAgent;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/**
 * Tells what else in the application traces, from the definitions of its beans, without creating
 * any.
 */
final class Tracers {
  private static final String TRACER_PROVIDER = "io.opentelemetry.sdk.trace.SdkTracerProvider";

  private final ConfigurableListableBeanFactory beans;

  Tracers(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  boolean anyTraces() {
    return JavaAgent.isRunning()
        || named("io.micrometer.tracing.Tracer").anyMatch(name -> !name.equals("noopTracer"))
        || named(TRACER_PROVIDER).findAny().isPresent()
        || named("io.opentelemetry.api.OpenTelemetry").anyMatch(name -> !isBoots(name));
  }

  /**
   * Whether this OpenTelemetry bean sends anything. Boot makes an empty one as soon as the SDK is
   * on the class path, and tlog's own exporter puts it there.
   */
  boolean exports(String name) {
    return !isBoots(name)
        || Stream.of(
                TRACER_PROVIDER,
                "io.opentelemetry.sdk.logs.export.LogRecordExporter",
                "io.opentelemetry.sdk.metrics.SdkMeterProvider")
            .flatMap(this::named)
            .findAny()
            .isPresent();
  }

  private boolean isBoots(String name) {
    return beans.containsBeanDefinition(name)
        && String.valueOf(beans.getBeanDefinition(name).getFactoryBeanName())
            .startsWith("org.springframework.boot.");
  }

  private Stream<String> named(String type) {
    ClassLoader loader = beans.getBeanClassLoader();
    return ClassUtils.isPresent(type, loader)
        ? Stream.of(
            beans.getBeanNamesForType(ClassUtils.resolveClassName(type, loader), true, false))
        : Stream.empty();
  }
}
