package io.tlog.compat;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.tlog.testing.Child;
import io.tlog.testing.GoBackends;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The real Jaeger, on loopback. */
final class Jaeger implements AutoCloseable {
  /** A span as the query API returns it. */
  record Found(String service, JsonNode json) {
    String text(String member) {
      return json.path(member).asText();
    }

    boolean failed() {
      return json.at("/status/code").asInt() == 2;
    }

    List<String> events() {
      return json.path("events").findValuesAsText("name");
    }

    /** Jaeger's query API sorts a span's events by name. */
    List<String> eventsByTime() {
      return json.path("events").findParents("name").stream()
          .sorted(Comparator.comparingLong(event -> event.get("timeUnixNano").asLong()))
          .map(event -> event.get("name").asText())
          .toList();
    }

    JsonNode attribute(String key) {
      for (JsonNode pair : json.path("attributes")) {
        if (pair.get("key").asText().equals(key)) {
          return pair.get("value");
        }
      }
      return null;
    }
  }

  private final int grpc = Project.freePort();
  private final int http = Project.freePort();
  private final int query = Project.freePort();
  private final Child process;

  Jaeger(Path folder) throws IOException, InterruptedException {
    process =
        GoBackends.start(
            "jaeger",
            folder,
            """
    service:
      extensions: [jaeger_storage, jaeger_query]
      pipelines: {traces: {receivers: [otlp], processors: [batch], exporters: [jaeger_storage_exporter]}}
      telemetry: {metrics: {level: none}}
    extensions:
      jaeger_storage: {backends: {memory: {memory: {max_traces: 10000}}}}
      jaeger_query: {storage: {traces: memory}, http: {endpoint: "127.0.0.1:%d"}, grpc: {endpoint: "127.0.0.1:%d"}}
    receivers: {otlp: {protocols: {grpc: {endpoint: "127.0.0.1:%d"}, http: {endpoint: "127.0.0.1:%d"}}}}
    processors: {batch: {}}
    exporters: {jaeger_storage_exporter: {trace_storage: memory}}
    """
                .formatted(query, Project.freePort(), grpc, http));
  }

  String url(Protocol protocol) {
    return "http://127.0.0.1:" + (protocol == Protocol.GRPC ? grpc : http);
  }

  /** Returns what the UI saves as a trace's JSON, which is the answer of its own API. */
  String download(String id) throws IOException, InterruptedException {
    return Programs.get("http://127.0.0.1:" + query + "/api/traces/" + id + "?prettyPrint=true");
  }

  String otlp(String id) throws IOException, InterruptedException {
    return Programs.get("http://127.0.0.1:" + query + "/api/v3/traces/" + id);
  }

  /** Waits for a trace of that many spans, and gives the first of each name. */
  Map<String, Found> trace(String id, int spans) {
    List<Found> found =
        await().atMost(30, SECONDS).until(() -> spansOf(id), all -> all.size() >= spans);
    assertThat(found).hasSize(spans);
    return found.stream()
        .collect(toMap(span -> span.text("name"), span -> span, (first, last) -> first));
  }

  private List<Found> spansOf(String id) throws IOException, InterruptedException {
    List<Found> found = new ArrayList<>();
    for (JsonNode resource :
        Programs.getJson("http://127.0.0.1:" + query + "/api/v3/traces/" + id)
            .at("/result/resourceSpans")) {
      String service =
          new Found("", resource.get("resource"))
              .attribute("service.name")
              .get("stringValue")
              .asText();
      resource
          .findValues("spans")
          .forEach(spans -> spans.forEach(span -> found.add(new Found(service, span))));
    }
    return found;
  }

  /** Fails unless each of the named spans is the parent of the next. */
  static void assertChain(Map<String, Found> trace, String... names) {
    assertThat(trace).containsKeys(names);
    for (int i = 1; i < names.length; i++) {
      assertThat(trace.get(names[i]).text("parentSpanId"))
          .as("parent of %s", names[i])
          .isEqualTo(trace.get(names[i - 1]).text("spanId"));
    }
  }

  @Override
  public void close() {
    process.close();
  }
}
