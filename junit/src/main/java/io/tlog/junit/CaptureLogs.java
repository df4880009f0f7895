package io.tlog.junit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Gives a test's {@link LoggedEvents} all that the process records during the test, from before its
 * {@code @BeforeEach} methods until after its {@code @AfterEach} methods. That includes every
 * thread, static loggers, SLF4J and the JDK's loggers. It registers {@link TlogExtension}.
 *
 * <p>On a class it also covers subclasses and nested tests, and the nearest annotation wins. If
 * JUnit runs tests in parallel, put {@link org.junit.jupiter.api.parallel.Isolated} on the class,
 * or its tests get the events of the others too.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@Inherited
@ExtendWith(TlogExtension.class)
public @interface CaptureLogs {
  /**
   * Returns levels for the time of the test, written as for {@link io.tlog.Tlog#setLevels}, such as
   * {@code "debug"} or {@code "com.shop=debug"}. The rules for other names stay in force.
   */
  String value() default "";
}
