package io.tlog.spring.internal.tracing;

import io.micrometer.context.ContextRegistry;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.tlog.otel.internal.sdk.HoldProcessor;
import io.tlog.spring.internal.settings.SinkBeans;
import io.tlog.spring.internal.settings.TlogInCharge;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.ConfigurableEnvironment;

/** Joins the application's tracer if it has one, and otherwise makes spans of its observations. */
@AutoConfiguration(
    afterName = {
      "org.springframework.boot.actuate.autoconfigure.observation.ObservationAutoConfiguration",
      "org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration"
    })
@ConditionalOnBean(TlogInCharge.class)
@Import(ObservationsWithoutActuator.class)
public final class TlogAutoConfiguration {
  private TlogAutoConfiguration() {}

  @Bean
  static BridgeInstaller tlogBridgeInstaller(ConfigurableListableBeanFactory beans) {
    return new BridgeInstaller(new Tracers(beans));
  }

  @Bean
  static ObservationSpans tlogObservationHandler(
      ConfigurableListableBeanFactory beans, ConfigurableEnvironment environment) {
    if (new Tracers(beans).anyTraces()) {
      return new ObservationSpans(false);
    }
    BootTracing settings = new BootTracing(Binder.get(environment));
    settings.adopt();
    return new ObservationSpans(settings.isEnabled());
  }

  @Bean
  static SinkBeans tlogSinkBeans(ConfigurableListableBeanFactory beans) {
    return new SinkBeans(beans);
  }

  /** A reactive application, or one with no server, has no servlet classes. */
  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  static final class Servlets {
    private Servlets() {}

    @Bean
    static ServletRequests tlogRequestListener() {
      return new ServletRequests();
    }
  }

  /**
   * Boot adds each processor that is a bean to its SDK. OpenTelemetry's starter finds this one as a
   * service.
   */
  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(SpanProcessor.class)
  static final class BootsSdk {
    private BootsSdk() {}

    @Bean
    static SpanProcessor tlogHoldProcessor() {
      return new HoldProcessor();
    }
  }

  /** A post-processor runs before any bean can hand work to a thread, even if beans are lazy. */
  @Bean
  static BeanFactoryPostProcessor tlogContextPropagation() {
    return beans ->
        ContextRegistry.getInstance().registerThreadLocalAccessor(new CurrentSpanAccessor());
  }
}
