package io.tlog.probe;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.springframework.cloud.bootstrap.config.PropertySourceLocator;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.support.ResourcePropertySource;

/** Gives Spring Cloud's bootstrap mode its remote properties, from a file. */
public class ConfigServer implements PropertySourceLocator {
  @Override
  public PropertySource<?> locate(Environment environment) {
    try {
      return new ResourcePropertySource("remote", "file:remote.properties");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
