package io.tlog.spring.internal.settings;

import io.tlog.Tlog;
import io.tlog.internal.seam.Framework;
import io.tlog.internal.seam.LevelControl;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.event.ApplicationContextInitializedEvent;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Gives tlog an application's settings, and follows them. Spring Cloud adds remote properties after
 * Boot has started its logging, and changes them at a refresh.
 */
public final class AdoptedSettings implements ApplicationListener<ApplicationEvent> {
  private static final String REFRESH =
      "org.springframework.cloud.context.environment.EnvironmentChangeEvent";

  /** The loggers whose level an operator has set. */
  private static final Set<String> OVERRULED = ConcurrentHashMap.newKeySet();

  private static volatile @Nullable Adopted adopted;

  private record Adopted(
      WeakReference<ConfigurableEnvironment> environment,
      Function<ConfigurableEnvironment, Settings> reader,
      Map<String, String> values) {}

  /** The arguments of {@link Framework#adopt}. */
  public record Settings(
      Map<String, String> values,
      Supplier<Map<String, String>> labels,
      UnaryOperator<List<String>> destinations) {}

  public static void adopt(
      ConfigurableEnvironment environment, Function<ConfigurableEnvironment, Settings> reader) {
    OVERRULED.clear();
    Settings settings = reader.apply(environment);
    adopted = new Adopted(new WeakReference<>(environment), reader, settings.values);
    Framework.adopt(settings.values, settings.labels, settings.destinations);
  }

  /**
   * Removes the rule of {@code tlog.level} for a logger whose level an operator has set, now and
   * after each refresh.
   */
  public static void overrule(String logger) {
    OVERRULED.add(logger);
    new LevelControl(Tlog.logger()).removeLevelRule(logger);
  }

  /**
   * Spring Cloud runs a small application of its own before the real one, and again at each
   * refresh.
   */
  public static boolean isOfBootstrap(ConfigurableEnvironment environment) {
    return environment.getPropertySources().contains("bootstrap");
  }

  @Override
  public void onApplicationEvent(ApplicationEvent event) {
    if (event instanceof ApplicationContextInitializedEvent initialized) {
      follow(initialized.getApplicationContext().getEnvironment());
    } else if (event.getClass().getName().equals(REFRESH)) {
      refresh();
    } else if (event instanceof ApplicationFailedEvent
        || (event instanceof ApplicationStartedEvent started
            && !isOfBootstrap(started.getApplicationContext().getEnvironment()))) {
      Framework.endStartUp();
    }
  }

  private static void follow(ConfigurableEnvironment environment) {
    Adopted last = adopted;
    if (last != null
        && last.environment.get() == environment
        && !last.reader.apply(environment).values.equals(last.values)) {
      adopt(environment, last.reader);
    }
  }

  private static void refresh() {
    Adopted last = adopted;
    ConfigurableEnvironment environment = last == null ? null : last.environment.get();
    if (last != null && environment != null) {
      Framework.refresh(last.reader.apply(environment).values);
      OVERRULED.forEach(AdoptedSettings::overrule);
    }
  }
}
