package io.tlog.internal.config;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Id;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.ZoneId;
import java.util.HexFormat;
import java.util.Optional;

/** The labels whose values the library finds out. */
public final class AutomaticLabels {
  private static final String RUN_ID = Id.random().toString();

  private AutomaticLabels() {}

  public static Object value(String name) {
    return switch (name) {
      case "_hostname" -> hostname();
      case "_user" -> System.getProperty("user.name", "");
      case "_os" ->
          Text.keyword(System.getProperty("os.name", ""))
              .replace("mac os x", "darwin")
              .replaceAll(" .*", "");
      case "_arch" ->
          System.getProperty("os.arch", "").replace("aarch64", "arm64").replace("x86_64", "amd64");
      case "_numcpu" -> Runtime.getRuntime().availableProcessors();
      case "_javaversion" -> Runtime.version().toString();
      case "_pid" -> ProcessHandle.current().pid();
      case "_timezone" -> ZoneId.systemDefault().getId();
      case "_execname" ->
          mainJar().map(jar -> String.valueOf(jar.getFileName())).orElse(mainClass());
      case "_execmd5" -> digest("MD5");
      case "_execsha1" -> digest("SHA-1");
      case "_randid" -> Id.random().toString();
      case "_runid" -> RUN_ID;
      default ->
          throw new IllegalArgumentException(
              Text.quote(name) + " is not an automatic label; give it a value with =");
    };
  }

  private static String hostname() {
    try {
      // The JDK's way asks the resolver, which can take seconds.
      Path kernel = Path.of("/proc/sys/kernel/hostname");
      return Files.exists(kernel)
          ? Files.readString(kernel).strip()
          : InetAddress.getLocalHost().getHostName();
    } catch (IOException e) {
      return requireNonNullElse(System.getenv("HOSTNAME"), "");
    }
  }

  private static String mainClass() {
    return System.getProperty("sun.java.command", "").split(" ", 2)[0];
  }

  /** The jar that {@code -jar} named, or else the one that holds the main class. */
  private static Optional<Path> mainJar() {
    String classPath = System.getProperty("java.class.path", "");
    if (classPath.endsWith(".jar")
        && System.getProperty("sun.java.command", "").startsWith(classPath)) {
      return Optional.of(Path.of(classPath));
    }
    URL main = ClassLoader.getSystemResource(mainClass().replace('.', '/') + ".class");
    try {
      return main != null && main.openConnection() instanceof JarURLConnection jar
          ? Optional.of(Path.of(jar.getJarFileURL().toURI()))
          : Optional.empty();
    } catch (IOException | URISyntaxException e) {
      return Optional.empty();
    }
  }

  /** Empty where the program is in no jar. */
  private static String digest(String algorithm) {
    Optional<Path> jar = mainJar();
    if (jar.isEmpty()) {
      return "";
    }
    try (DigestInputStream in =
        new DigestInputStream(
            new FileInputStream(jar.get().toFile()), MessageDigest.getInstance(algorithm))) {
      in.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(in.getMessageDigest().digest());
    } catch (IOException | NoSuchAlgorithmException e) {
      Notices.warn("digest", "cannot compute the digest of the main jar: " + Notices.describe(e));
      return "";
    }
  }
}
