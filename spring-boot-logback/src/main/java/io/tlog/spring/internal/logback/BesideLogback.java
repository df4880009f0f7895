package io.tlog.spring.internal.logback;

import io.tlog.internal.seam.Framework;
import io.tlog.spring.internal.settings.BootProperties;
import io.tlog.spring.internal.settings.ServiceLabels;
import io.tlog.spring.internal.settings.TlogInCharge;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.boot.context.logging.LoggingApplicationListener;
import org.springframework.context.ApplicationListener;
import org.springframework.core.Ordered;
import org.springframework.util.ClassUtils;

/**
 * Gives tlog the application's settings. Boot configures Logback as it always does, and {@code
 * logging.*} stays Logback's.
 */
public final class BesideLogback implements ApplicationListener<SpringApplicationEvent>, Ordered {
  private static final String BEAN = "tlogBesideLogback";

  @Override
  public void onApplicationEvent(SpringApplicationEvent event) {
    if (event instanceof ApplicationEnvironmentPreparedEvent prepared) {
      BootProperties properties = new BootProperties(prepared.getEnvironment());
      Framework.adopt(
          properties.settings(), () -> ServiceLabels.of(properties, "", ""), named -> named);
    } else if (event instanceof ApplicationPreparedEvent prepared) {
      ConfigurableListableBeanFactory beans = prepared.getApplicationContext().getBeanFactory();
      if (!beans.containsBean(BEAN)) {
        beans.registerSingleton(BEAN, new TlogInCharge() {});
      }
    } else if (event instanceof ApplicationStartedEvent
        && ClassUtils.isPresent("ch.qos.logback.classic.LoggerContext", null)) {
      OperatorsLevels.follow();
    }
  }

  /** Right after Boot has configured Logback. */
  @Override
  public int getOrder() {
    return LoggingApplicationListener.DEFAULT_ORDER + 1;
  }
}
