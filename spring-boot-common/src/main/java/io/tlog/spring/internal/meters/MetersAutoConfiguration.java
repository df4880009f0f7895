package io.tlog.spring.internal.meters;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.MeterRegistry;
import io.tlog.Tlog;
import io.tlog.spring.internal.settings.TlogInCharge;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Adds tlog's registry where Boot manages Micrometer, as the exporters of Boot's own do. */
@AutoConfiguration(
    afterName = {
      "org.springframework.boot.actuate.autoconfigure.metrics.MetricsAutoConfiguration",
      "org.springframework.boot.actuate.autoconfigure.metrics.export.otlp.OtlpMetricsExportAutoConfiguration",
      "org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration",
      "org.springframework.boot.micrometer.metrics.autoconfigure.export.otlp.OtlpMetricsExportAutoConfiguration"
    },
    beforeName = {
      "org.springframework.boot.actuate.autoconfigure.metrics.CompositeMeterRegistryAutoConfiguration",
      "org.springframework.boot.actuate.autoconfigure.metrics.export.simple.SimpleMetricsExportAutoConfiguration",
      "org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration",
      "org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration"
    })
@ConditionalOnClass(MeterRegistry.class)
@ConditionalOnBean({TlogInCharge.class, Clock.class})
@ConditionalOnMissingBean(type = "io.micrometer.registry.otlp.OtlpMeterRegistry")
@Conditional(MetersAutoConfiguration.IsEnabled.class)
public final class MetersAutoConfiguration {
  private MetersAutoConfiguration() {}

  @Bean
  static MeterRegistry tlogMeterRegistry(Clock clock) {
    return new TlogMeterRegistry(Tlog.logger(), clock);
  }

  /** Boot's own condition is in a package that differs between Boot 3 and 4. */
  static final class IsEnabled implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      Binder binder = Binder.get(context.getEnvironment());
      return binder
          .bind("management.tlog.metrics.export.enabled", Boolean.class)
          .orElseGet(
              () ->
                  binder
                      .bind("management.defaults.metrics.export.enabled", Boolean.class)
                      .orElse(true));
    }
  }
}
