package io.tlog.spring.internal.logback;

import io.tlog.spring.internal.settings.AdoptedSettings;
import io.tlog.spring.internal.settings.BootProperties;
import io.tlog.spring.internal.settings.ServiceLabels;
import io.tlog.spring.internal.settings.TlogInCharge;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.boot.context.logging.LoggingApplicationListener;
import org.springframework.context.ApplicationListener;
import org.springframework.core.Ordered;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Gives tlog the application's settings. Boot configures Logback as it always does, and {@code
 * logging.*} stays Logback's.
 */
public final class BesideLogback implements ApplicationListener<SpringApplicationEvent>, Ordered {
  static final String BEAN = "tlogBesideLogback";

  @Override
  public void onApplicationEvent(SpringApplicationEvent event) {
    if (event instanceof ApplicationEnvironmentPreparedEvent prepared) {
      if (!AdoptedSettings.isOfBootstrap(prepared.getEnvironment())) {
        AdoptedSettings.adopt(prepared.getEnvironment(), BesideLogback::read);
      }
    } else if (event instanceof ApplicationPreparedEvent prepared) {
      ConfigurableListableBeanFactory beans = prepared.getApplicationContext().getBeanFactory();
      if (!beans.containsBean(BEAN)) {
        beans.registerSingleton(BEAN, new TlogInCharge() {});
      }
    }
  }

  private static AdoptedSettings.Settings read(ConfigurableEnvironment environment) {
    BootProperties properties = new BootProperties(environment);
    return new AdoptedSettings.Settings(
        properties.settings(), () -> ServiceLabels.of(properties, "", ""), named -> named);
  }

  /** Right after Boot has configured Logback. */
  @Override
  public int getOrder() {
    return LoggingApplicationListener.DEFAULT_ORDER + 1;
  }
}
