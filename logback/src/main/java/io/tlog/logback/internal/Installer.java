package io.tlog.logback.internal;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.joran.JoranConfigurator;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ConfiguratorRank;
import ch.qos.logback.classic.util.ContextInitializer;
import ch.qos.logback.core.joran.spi.JoranException;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.net.URL;
import org.slf4j.ILoggerFactory;
import org.slf4j.LoggerFactory;
import org.slf4j.helpers.SubstituteLoggerFactory;

/** Logback finds this as a service when it starts, before it reads its own configuration. */
@ConfiguratorRank(ConfiguratorRank.CUSTOM_TOP_PRIORITY + 1) // Another service may end the search.
public final class Installer extends ContextAwareBase implements Configurator {
  @Override
  public ExecutionStatus configure(LoggerContext context) {
    Class<?> caller =
        StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).getCallerClass();
    if (caller != ContextInitializer.class) {
      return configureAsLogbackWould(context);
    }
    // While SLF4J starts, it answers with a substitute. Any other answer shows that this context is
    // a second one.
    ILoggerFactory provider = LoggerFactory.getILoggerFactory();
    if (provider == context || provider instanceof SubstituteLoggerFactory) {
      try {
        Link.install(context);
      } catch (RuntimeException | LinkageError e) {
        addWarn("tlog cannot join this context, so its destinations get none of these logs", e);
      }
    }
    return ExecutionStatus.INVOKE_NEXT_IF_ANY;
  }

  /**
   * Micronaut takes the first such service for the application's whole configuration, and then
   * reads no file.
   */
  private ExecutionStatus configureAsLogbackWould(LoggerContext context) {
    try {
      URL named = MicronautConfig.find();
      if (named == null) {
        new ContextInitializer(context).autoConfig();
      } else {
        JoranConfigurator reader = new JoranConfigurator();
        reader.setContext(context);
        reader.doConfigure(named);
      }
    } catch (JoranException e) {
      addError("Logback's configuration failed", e);
    }
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }
}
