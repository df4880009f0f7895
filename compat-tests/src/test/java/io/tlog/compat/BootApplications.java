package io.tlog.compat;

import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;

/** Runs the fat jars under {@code compat-tests/boot}, and the example. */
final class BootApplications {
  private static final String STARTED =
      "(?s)(?:Tomcat|Netty) started on port (\\d+) .*Started (?:Shop|Relay|Probe)Application";
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private BootApplications() {}

  static Path jar(String application) {
    return Project.path(
        application.equals("shop-4")
            ? "examples/spring-boot/target/shop.jar"
            : "compat-tests/boot/" + application + "/target/app.jar");
  }

  static Child in(Path folder, String name, Object... arguments) {
    return Child.java(
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-jar",
            jar(name),
            "--server.address=127.0.0.1",
            "--server.port=0")
        .arguments(arguments)
        .in(folder);
  }

  static String urlOf(Child application) throws InterruptedException {
    return "http://127.0.0.1:" + application.awaitOutput(STARTED).group(1);
  }

  static List<String> notices(Child application) {
    return application.err().lines().filter(line -> line.startsWith("tlog: ")).toList();
  }

  /** The headers are names and values in turn, and a name may come twice. */
  static HttpResponse<String> get(String url, String... headers)
      throws IOException, InterruptedException {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url));
    return CLIENT.send(
        (headers.length > 0 ? request.headers(headers) : request).build(),
        HttpResponse.BodyHandlers.ofString());
  }
}
