package io.tlog.junit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Switches topics on in the logger of a test, or of each test in a class. It registers {@link
 * TlogExtension}.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@Inherited
@ExtendWith(TlogExtension.class)
public @interface Topics {
  /** Returns the verbosity rules, as in {@code "sql,Repo=timing"}. */
  String value();
}
