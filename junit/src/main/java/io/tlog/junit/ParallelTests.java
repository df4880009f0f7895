package io.tlog.junit;

import static org.junit.platform.commons.support.AnnotationSupport.findRepeatableAnnotations;

import io.tlog.internal.support.Notices;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.api.parallel.ResourceAccessMode;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.api.parallel.Resources;

/** Tells, once in a run of JUnit, that a capture may get the events of other tests. */
final class ParallelTests {
  private static final String PARALLEL = "junit.jupiter.execution.parallel.";

  private ParallelTests() {}

  static void check(ExtensionContext test) {
    if (!isSet(test, "enabled", "true")) {
      return;
    }
    List<ExtensionContext> upwards =
        Stream.iterate(test, Objects::nonNull, inner -> inner.getParent().orElse(null)).toList();
    boolean hasCompany =
        isSet(test, "mode.default", "concurrent")
            || isSet(test, "mode.classes.default", "concurrent")
            || upwards.stream().anyMatch(ParallelTests::isConcurrent)
            || ProcessCapture.areOverlapping();
    if (hasCompany && upwards.stream().noneMatch(ParallelTests::isIsolated)) {
      test.getRoot()
          .getStore(ExtensionContext.Namespace.create(ParallelTests.class))
          .getOrComputeIfAbsent("told", unused -> tell(test));
    }
  }

  private static boolean isSet(ExtensionContext test, String name, String value) {
    return test.getConfigurationParameter(PARALLEL + name)
        .filter(text -> text.strip().equalsIgnoreCase(value))
        .isPresent();
  }

  private static boolean isConcurrent(ExtensionContext context) {
    return context.getElement().isPresent()
        && context.getExecutionMode() == ExecutionMode.CONCURRENT;
  }

  /** {@code @Isolated} is itself annotated with this lock. */
  private static boolean isIsolated(ExtensionContext context) {
    return findRepeatableAnnotations(context.getElement(), ResourceLock.class).stream()
        .anyMatch(
            lock ->
                lock.value().equals(Resources.GLOBAL)
                    && lock.mode() == ResourceAccessMode.READ_WRITE);
  }

  private static boolean tell(ExtensionContext test) {
    Notices.tell(
        "JUnit runs tests in parallel, so @CaptureLogs also gets the events of other tests;"
            + " put @Isolated on each class that uses it, such as "
            + test.getRequiredTestClass().getName());
    return true;
  }
}
