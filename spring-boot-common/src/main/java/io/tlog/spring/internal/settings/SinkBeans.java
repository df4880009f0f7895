package io.tlog.spring.internal.settings;

import io.tlog.Sink;
import io.tlog.Tlog;
import io.tlog.internal.support.Notices;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DestructionAwareBeanPostProcessor;

/** Adds each bean that is a {@link Sink} to the destinations, for as long as it lives. */
public final class SinkBeans
    implements DestructionAwareBeanPostProcessor, SmartInitializingSingleton {
  private final ConfigurableListableBeanFactory beans;
  private final Map<String, AutoCloseable> added = new ConcurrentHashMap<>();

  public SinkBeans(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (bean instanceof Sink sink
        && beans.containsBeanDefinition(name)
        && beans.isSingleton(name)) {
      added.computeIfAbsent(name, unused -> Tlog.addSink(sink));
    }
    return bean;
  }

  /** Nothing asks for such a bean, so a lazy one would never be made. */
  @Override
  public void afterSingletonsInstantiated() {
    var unused = beans.getBeansOfType(Sink.class, false, false);
  }

  @Override
  public boolean requiresDestruction(Object bean) {
    return bean instanceof Sink;
  }

  @Override
  public void postProcessBeforeDestruction(Object bean, String name) {
    try (AutoCloseable sink = added.remove(name)) {
      // Only the closing is wanted.
    } catch (Exception e) {
      Notices.warn("cannot remove the sink", name, e);
    }
  }
}
