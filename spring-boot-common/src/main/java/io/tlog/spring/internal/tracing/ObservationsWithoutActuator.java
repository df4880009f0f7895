package io.tlog.spring.internal.tracing;

import io.micrometer.observation.GlobalObservationConvention;
import io.micrometer.observation.ObservationFilter;
import io.micrometer.observation.ObservationPredicate;
import io.micrometer.observation.ObservationRegistry;
import jakarta.servlet.DispatcherType;
import java.util.function.Consumer;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestTemplate;
import org.springframework.web.filter.ServerHttpObservationFilter;
import org.springframework.web.reactive.function.client.WebClient;

/**
 * Switches Spring's observations on where the actuator, which otherwise does that, is absent.
 * WebFlux's server finds the registry by itself.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnMissingBean(ObservationRegistry.class)
final class ObservationsWithoutActuator {

  private ObservationsWithoutActuator() {}

  @Bean
  static ObservationRegistry tlogObservationRegistry(
      ObservationSpans spans,
      ObjectProvider<ObservationFilter> filters,
      ObjectProvider<ObservationPredicate> predicates,
      ObjectProvider<GlobalObservationConvention<?>> conventions) {
    ObservationRegistry registry = ObservationRegistry.create();
    filters.orderedStream().forEach(registry.observationConfig()::observationFilter);
    predicates.orderedStream().forEach(registry.observationConfig()::observationPredicate);
    conventions.orderedStream().forEach(registry.observationConfig()::observationConvention);
    if (spans.isOn()) {
      registry.observationConfig().observationHandler(spans);
    }
    return registry;
  }

  @Bean
  static SchedulingConfigurer tlogObservedTasks(ObservationRegistry registry) {
    return tasks -> tasks.setObservationRegistry(registry);
  }

  /** A reactive application, or one with no server, has no servlet classes. */
  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  static final class Servlets {
    private Servlets() {}

    @Bean
    static FilterRegistrationBean<ServerHttpObservationFilter> tlogObservationFilter(
        ObservationRegistry registry) {
      var filter = new FilterRegistrationBean<>(new ServerHttpObservationFilter(registry));
      filter.setOrder(Ordered.HIGHEST_PRECEDENCE + 1);
      filter.setDispatcherTypes(DispatcherType.REQUEST, DispatcherType.ASYNC);
      return filter;
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(RestClient.class)
  static final class BlockingClients {
    private BlockingClients() {}

    @Bean
    static BeanPostProcessor tlogObservedRestClients(ObjectProvider<ObservationRegistry> registry) {
      return new EachBean<>(
          RestClient.Builder.class, client -> client.observationRegistry(registry.getObject()));
    }

    @Bean
    static BeanPostProcessor tlogObservedRestTemplates(
        ObjectProvider<ObservationRegistry> registry) {
      return new EachBean<>(
          RestTemplate.class, client -> client.setObservationRegistry(registry.getObject()));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(WebClient.class)
  static final class ReactiveClients {
    private ReactiveClients() {}

    @Bean
    static BeanPostProcessor tlogObservedWebClients(ObjectProvider<ObservationRegistry> registry) {
      return new EachBean<>(
          WebClient.Builder.class, client -> client.observationRegistry(registry.getObject()));
    }
  }

  /** Boot's own customizers would do, but their packages differ between Boot 3 and 4. */
  private record EachBean<T>(Class<T> type, Consumer<T> change) implements BeanPostProcessor {
    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
      if (type.isInstance(bean)) {
        change.accept(type.cast(bean));
      }
      return bean;
    }
  }
}
