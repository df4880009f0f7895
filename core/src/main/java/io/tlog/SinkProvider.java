package io.tlog;

import java.io.IOException;
import java.util.ServiceLoader;

/** Adds a kind of destination. Providers are found through {@link ServiceLoader}. */
public interface SinkProvider {
  /** Returns the lower-case word that this provider's destinations start with. */
  String scheme();

  /**
   * Opens a sink. An option that this call does not ask for is reported to the user as unknown.
   *
   * @throws IllegalArgumentException if the destination has a mistake
   */
  Sink open(Destination destination) throws IOException;
}
