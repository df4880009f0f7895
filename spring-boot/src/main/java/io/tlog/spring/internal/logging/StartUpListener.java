package io.tlog.spring.internal.logging;

import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.boot.context.logging.LoggingApplicationListener;
import org.springframework.context.ApplicationListener;
import org.springframework.core.Ordered;

/** Tells when Boot has set its levels, which a logging system does not hear of. */
public final class StartUpListener implements ApplicationListener<SpringApplicationEvent>, Ordered {
  @Override
  public void onApplicationEvent(SpringApplicationEvent event) {
    if (event instanceof ApplicationEnvironmentPreparedEvent) {
      BootLevels.PROCESS.endStartUp();
    }
  }

  /** Right after Boot has set the levels that its properties name. */
  @Override
  public int getOrder() {
    return LoggingApplicationListener.DEFAULT_ORDER + 1;
  }
}
