package io.tlog.jdk;

import java.util.ResourceBundle;
import org.jspecify.annotations.Nullable;

/** Looks up the messages of the JDK's two logging APIs. */
final class Bundles {
  private Bundles() {}

  static String localised(@Nullable ResourceBundle bundle, @Nullable String key) {
    return bundle != null && key != null && bundle.containsKey(key)
        ? String.valueOf(bundle.getObject(key))
        : String.valueOf(key);
  }
}
