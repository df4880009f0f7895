package io.tlog.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;

/** The checkout, and the files of other programs that lie beside it. */
public final class Project {
  private Project() {}

  public static Path path(String relative) {
    return Path.of(System.getProperty("project.root")).resolve(relative).normalize();
  }

  /** A fixture. Without the fixtures the test is skipped, except in CI, where it fails. */
  public static Path fixture(String relative) {
    Path fixtures = path("../shared/fixtures");
    if (!Files.isDirectory(fixtures) && System.getenv("CI") != null) {
      throw new AssertionError("CI needs the fixtures at " + fixtures);
    }
    assumeTrue(Files.isDirectory(fixtures), "there are no fixtures at " + fixtures);
    return fixtures.resolve(relative);
  }

  /** A loopback port that nothing listens on. */
  public static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
