package io.tlog.otel.internal.sdk;

import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleDescriptor.Version;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Properties;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * The versions of one library's jars, which the application's build has chosen. A jar that is
 * absent, or does not say its version, is left out.
 */
public final class JarVersions {
  private final Map<String, Version> versions = new LinkedHashMap<>();

  /** Adds the jar of a class, by its manifest. In a shaded jar, all have that jar's version. */
  public JarVersions addByManifest(String artifact, String className) {
    try {
      Class<?> member = Class.forName(className, false, JarVersions.class.getClassLoader());
      // A package in a named module does not see the jar's manifest.
      ModuleDescriptor module = member.getModule().getDescriptor();
      return add(
          artifact,
          module != null
              ? module.rawVersion().orElse(null)
              : member.getPackage().getImplementationVersion());
    } catch (ClassNotFoundException | LinkageError e) {
      return this;
    }
  }

  /** Adds a jar by a key of a properties file that it holds, which shading keeps. */
  public JarVersions addByResource(String artifact, String resource, String key) {
    try (InputStream in = JarVersions.class.getClassLoader().getResourceAsStream(resource)) {
      Properties properties = new Properties();
      if (in != null) {
        properties.load(in);
      }
      return add(artifact, properties.getProperty(key));
    } catch (IOException e) {
      return this;
    }
  }

  private JarVersions add(String artifact, @Nullable String version) {
    if (version != null && version.matches("\\d+(\\.\\w+)*(-\\w+(\\.\\w+)*)?")) {
      versions.put(artifact, Version.parse(version));
    }
    return this;
  }

  public boolean areMixed() {
    return new HashSet<>(versions.values()).size() > 1;
  }

  public boolean anyIsOlderThan(String version) {
    return !versions.isEmpty()
        && Collections.min(versions.values()).compareTo(Version.parse(version)) < 0;
  }

  /** Whether both versions are known, and the same. */
  public boolean match(String artifact, String other) {
    return versions.containsKey(artifact) && versions.get(artifact).equals(versions.get(other));
  }

  /** Says which mixed jars failed, and how to fix that with the library's BOM. */
  public String describeMix(String library, String bom) {
    return library
        + "'s jars have versions that do not work together: "
        + this
        + ". Import "
        + bom
        + " to give them all one version, such as "
        + Collections.max(versions.values());
  }

  /**
   * Returns what a destination throws when it cannot work with these jars. By its cause, core tells
   * it from a mistake in the destination's text.
   */
  public static IllegalStateException unusable(String message, LinkageError cause) {
    return new IllegalStateException(message, cause);
  }

  @Override
  public String toString() {
    StringJoiner list = new StringJoiner(", ");
    versions.forEach((artifact, version) -> list.add(artifact + " " + version));
    return list.toString();
  }
}
