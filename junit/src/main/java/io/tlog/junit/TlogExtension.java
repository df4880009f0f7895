package io.tlog.junit;

import io.tlog.Event;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.Tlog;
import io.tlog.internal.seam.StandaloneSinks;
import io.tlog.internal.support.Libraries;
import java.io.IOException;
import java.lang.annotation.Annotation;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.platform.commons.support.AnnotationSupport;

/**
 * Gives each test a {@link Logger} of its own and that logger's {@link LoggedEvents}, as
 * parameters. With {@link CaptureLogs}, those also get the process's events. If the test fails, the
 * events are printed on standard error.
 */
public final class TlogExtension
    implements ParameterResolver, BeforeEachCallback, AfterEachCallback {
  private static final ExtensionContext.Namespace NAMESPACE =
      ExtensionContext.Namespace.create(TlogExtension.class);

  private record Capture(RootLogger logger, LoggedEvents events) {}

  /** JUnit calls this. */
  public TlogExtension() {
    try {
      // Initialising Logger exports the seam to this jar if only core is on the module path.
      Class.forName(Logger.class.getName());
      Libraries.check();
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw new IllegalStateException(Libraries.CORE_IS_TOO_OLD.formatted("tlog-junit"), e);
    }
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return List.of(Logger.class, RootLogger.class, LoggedEvents.class)
        .contains(parameter.getParameter().getType());
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    Capture capture = captureOf(context);
    return parameter.getParameter().getType() == LoggedEvents.class
        ? capture.events
        : capture.logger;
  }

  /** So that a constructor gets the logger of the test that it is called for. */
  @Override
  public ExtensionContextScope getTestInstantiationExtensionContextScope(ExtensionContext root) {
    return ExtensionContextScope.TEST_METHOD;
  }

  private static Capture captureOf(ExtensionContext context) {
    return context
        .getStore(NAMESPACE)
        .getOrComputeIfAbsent(context.getUniqueId(), unused -> capture(context), Capture.class);
  }

  private static Capture capture(ExtensionContext context) {
    LoggedEvents events = new LoggedEvents();
    String topics = nearest(Topics.class, context).map(Topics::value).orElse("");
    return new Capture(Tlog.builder().sink(events).caller(true).verbosity(topics).build(), events);
  }

  private static <A extends Annotation> Optional<A> nearest(
      Class<A> type, ExtensionContext context) {
    return AnnotationSupport.findAnnotation(context.getElement(), type)
        .or(() -> context.getParent().flatMap(parent -> nearest(type, parent)));
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    Optional<CaptureLogs> wanted = nearest(CaptureLogs.class, context);
    if (wanted.isPresent()) {
      ProcessCapture process = ProcessCapture.open(captureOf(context).events, wanted.get().value());
      context.getStore(NAMESPACE).put(ProcessCapture.class, process);
      ParallelTests.check(context);
    }
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    ProcessCapture process =
        context.getStore(NAMESPACE).remove(ProcessCapture.class, ProcessCapture.class);
    if (process != null) {
      process.close();
    }
    Capture capture = context.getStore(NAMESPACE).remove(context.getUniqueId(), Capture.class);
    if (capture == null) {
      return;
    }
    capture.logger.close();
    if (context.getExecutionException().isPresent()) {
      try (Sink console = StandaloneSinks.open("stderr")) {
        for (Event event : capture.events.all()) {
          event.writeTo(console);
        }
      }
    }
  }
}
