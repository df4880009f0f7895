package io.tlog.compat;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The programs that these tests run. */
final class Programs {

  private Programs() {}

  static Child tlog(Object... arguments) {
    return Child.java("-jar", Project.path("cli/target/tlog.jar")).arguments(arguments);
  }

  /** Writes a report of these files and options, and returns its address. */
  static String report(Path page, Object... input) throws IOException, InterruptedException {
    tlog("cat", "-o", page).arguments(input).run();
    return page.toUri().toString();
  }

  static String get(String url) throws IOException, InterruptedException {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create(url)).version(HttpClient.Version.HTTP_1_1).build(),
            HttpResponse.BodyHandlers.ofString())
        .body();
  }

  static String post(String url, String json, String... headers)
      throws IOException, InterruptedException {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create(url))
                .version(HttpClient.Version.HTTP_1_1)
                .headers(
                    Stream.concat(Stream.of("Content-Type", "application/json"), Stream.of(headers))
                        .toArray(String[]::new))
                .POST(HttpRequest.BodyPublishers.ofString(json))
                .build(),
            HttpResponse.BodyHandlers.ofString())
        .body();
  }

  static JsonNode getJson(String url) throws IOException, InterruptedException {
    return new ObjectMapper().readTree(get(url));
  }

  /** The jars or folders that hold these classes. */
  static String classPath(Class<?>... members) {
    return Stream.of(members)
        .map(
            type ->
                Path.of(
                        URI.create(
                            type.getProtectionDomain().getCodeSource().getLocation().toString()))
                    .toString())
        .collect(joining(File.pathSeparator));
  }
}
