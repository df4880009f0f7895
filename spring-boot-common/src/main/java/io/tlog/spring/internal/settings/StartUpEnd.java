package io.tlog.spring.internal.settings;

import io.tlog.internal.seam.Framework;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.context.ApplicationListener;

/** Tells tlog that the application will name no more destinations. */
public final class StartUpEnd implements ApplicationListener<SpringApplicationEvent> {
  @Override
  public void onApplicationEvent(SpringApplicationEvent event) {
    if (event instanceof ApplicationStartedEvent || event instanceof ApplicationFailedEvent) {
      Framework.endStartUp();
    }
  }
}
