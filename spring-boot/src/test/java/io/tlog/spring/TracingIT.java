package io.tlog.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationFilter;
import io.micrometer.observation.ObservationRegistry;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.tlog.Event;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.spring.relay.RelayApplication;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.support.ContextPropagatingTaskDecorator;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Applications with no actuator, in this JVM. */
class TracingIT {
  private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";

  private final Spans spans = new Spans();

  @AfterEach
  void reset() {
    spans.close();
    Hooks.disableAutomaticContextPropagation();
  }

  private static ConfigurableApplicationContext start(
      Class<?> application, String kind, Class<?>... more) {
    return new SpringApplicationBuilder(application)
        .sources(more)
        .run(
            "--spring.main.web-application-type=" + kind,
            "--server.address=127.0.0.1",
            "--server.port=0",
            "--spring.reactor.context-propagation=auto");
  }

  private static String get(ConfigurableApplicationContext context, String path) throws Exception {
    URI uri =
        URI.create(
            "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + path);
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(uri)
                .header("traceparent", "00-" + TRACE + "-00f067aa0ba902b7-01")
                .header("baggage", "user=ann")
                .build(),
            HttpResponse.BodyHandlers.ofString())
        .body();
  }

  @Test
  void requestsAndTheirCallsAreOneTrace() throws Exception {
    try (var context = start(RelayApplication.class, "servlet")) {
      assertThat(get(context, "/orders/7")).isEqualTo("user=ann");
      assertThat(spans.pathOf("3 in stock"))
          .containsExactly("GET /orders/{id}", "load_order", "GET", "GET /stock");
      assertThat(spans.named("3 in stock").traceId()).isEqualTo(TRACE);
      assertThat(spans.fields("GET /orders/{id}"))
          .containsAllEntriesOf(
              Map.of(
                  "http.request.method",
                  "GET",
                  "url.path",
                  "/orders/7",
                  "http.route",
                  "/orders/{id}",
                  "http.response.status_code",
                  200L));
      assertThat(spans.all().toString()).contains("/stock").doesNotContain("hunter2");

      get(context, "/broken");
      assertThat(spans.fields("GET /broken"))
          .containsEntry("http.response.status_code", 500L)
          .containsEntry("error.type", "java.lang.IllegalStateException")
          .containsKey("err");
    }
  }

  @Test
  void obeysThePropagatorsAndTheSkipsInBootsProperties() throws Exception {
    try (var context =
        new SpringApplicationBuilder(RelayApplication.class)
            .run(
                "--server.address=127.0.0.1",
                "--server.port=0",
                "--otel.propagators=b3multi",
                "--tlog.skip=url.path=/orders/9*")) {
      for (String order : List.of("99", "7")) {
        URI uri =
            URI.create(
                "http://127.0.0.1:"
                    + context.getEnvironment().getProperty("local.server.port")
                    + "/orders/"
                    + order);
        HttpClient.newHttpClient()
            .send(
                HttpRequest.newBuilder(uri)
                    .header("X-B3-TraceId", TRACE.substring(order.length()) + order)
                    .header("X-B3-SpanId", "00f067aa0ba902b7")
                    .header("X-B3-Sampled", "1")
                    .build(),
                HttpResponse.BodyHandlers.discarding());
      }
      assertThat(spans.fields("GET /orders/{id}")).containsEntry("url.path", "/orders/7");
      assertThat(spans.all())
          .filteredOn(event -> event.message().equals("3 in stock"))
          .extracting(Event::traceId)
          .containsExactly(TRACE.substring(2) + "99", TRACE.substring(1) + "7");
      assertThat(spans.all())
          .filteredOn(event -> event.message().equals("load_order"))
          .extracting(Event::traceId)
          .containsExactly(TRACE.substring(1) + "7");
    }
  }

  @EnableAutoConfiguration
  @EnableScheduling
  static class Tasks {
    @Bean
    TaskDecorator decorator() {
      return new ContextPropagatingTaskDecorator();
    }

    @Scheduled(fixedDelay = 3_600_000)
    void sweep() {
      Tlog.info("sweeping");
    }
  }

  @Test
  void scheduledTaskHasASpanAndDecoratedTaskKeepsTheCallers() throws Exception {
    try (var context = start(Tasks.class, "none")) {
      assertThat(spans.pathOf("sweeping")).containsExactly("task tasks.sweep");
      AsyncTaskExecutor pool = context.getBean("applicationTaskExecutor", AsyncTaskExecutor.class);
      try (Span span = Tlog.start("caller")) {
        pool.submit(() -> Tlog.info("handed on")).get();
      }
      pool.submit(() -> Tlog.info("on its own")).get();
      assertThat(spans.pathOf("handed on")).containsExactly("caller");
      assertThat(spans.pathOf("on its own")).isEmpty();
    }
  }

  @Test
  void spanFollowsReactorAcrossThreadsAndLeavesThemClean() {
    Scheduler one = Schedulers.newSingle("hop");
    try (var context = start(Tasks.class, "none")) {
      try (Span span = Tlog.start("caller")) {
        Mono.delay(Duration.ofMillis(1))
            .publishOn(one)
            .doOnNext(tick -> Tlog.info("after two hops"))
            .block();
      }
      Mono.fromRunnable(() -> Tlog.info("another chain")).subscribeOn(one).block();
      assertThat(spans.pathOf("after two hops")).containsExactly("caller");
      assertThat(spans.pathOf("another chain")).isEmpty();
    } finally {
      one.dispose();
    }
  }

  @EnableAutoConfiguration
  @RestController
  static class Reactive {
    private final WebClient client;

    Reactive(WebClient.Builder clients) {
      client = clients.build();
    }

    @GetMapping("/outer")
    Mono<String> outer(ServerHttpRequest request) {
      return Mono.delay(Duration.ofMillis(1))
          .doOnNext(tick -> Tlog.info("after the delay"))
          .then(
              client
                  .get()
                  .uri(request.getURI().resolve("/inner"))
                  .retrieve()
                  .bodyToMono(String.class))
          .doOnNext(answer -> Tlog.info("answered"));
    }

    @GetMapping("/inner")
    Mono<String> inner() {
      return Mono.just("ok").publishOn(Schedulers.parallel()).doOnNext(ok -> Tlog.info("inside"));
    }
  }

  @Test
  void reactiveRequestKeepsItsSpan() throws Exception {
    try (var context = start(Reactive.class, "reactive")) {
      assertThat(get(context, "/outer")).isEqualTo("ok");
      assertThat(spans.pathOf("after the delay")).containsExactly("GET /outer");
      assertThat(spans.pathOf("answered")).containsExactly("GET /outer");
      assertThat(spans.pathOf("inside")).containsExactly("GET /outer", "GET", "GET /inner");
    }
  }

  static class WithSdk {
    static final List<String> EXPORTED = new CopyOnWriteArrayList<>();

    @Bean
    OpenTelemetrySdk openTelemetry() {
      return OpenTelemetrySdk.builder()
          .setLoggerProvider(
              SdkLoggerProvider.builder()
                  .addLogRecordProcessor(
                      (context, log) ->
                          EXPORTED.add(String.valueOf(log.toLogRecordData().getBodyValue())))
                  .build())
          .build();
    }

    @Bean
    AutoCloseable user(OpenTelemetrySdk unused) {
      Tlog.info("bean made");
      return () -> Tlog.info("bean closed");
    }
  }

  @Test
  void bridgeLivesAsLongAsTheBeanAndObservationsAreLeftToIt() throws Exception {
    try (var context = start(RelayApplication.class, "servlet", WithSdk.class)) {
      get(context, "/stock");
    }
    Tlog.info("too late");
    assertThat(WithSdk.EXPORTED.toString())
        .contains("bean made", "3 in stock", "bean closed")
        .doesNotContain("too late");
    assertThat(spans.all()).extracting(Event::kind).containsOnly(Event.Kind.LOG);
  }

  static class WithFilter {
    @Bean
    ObservationFilter scrub() {
      return context -> {
        context.removeHighCardinalityKeyValues("email", "http.url", "client.address");
        context.addLowCardinalityKeyValue(io.micrometer.common.KeyValue.of("card", "****"));
        context.setContextualName(
            String.valueOf(context.getContextualName()).replace("ann", "someone"));
        return context;
      };
    }
  }

  @Test
  void whatAnObservationFilterRemovesOrMasksIsInNoEvent() throws Exception {
    try (var context = start(RelayApplication.class, "servlet", WithFilter.class)) {
      Observation.createNotStarted("pay", context.getBean(ObservationRegistry.class))
          .contextualName("pay for ann")
          .highCardinalityKeyValue("email", "ann@example.com")
          .lowCardinalityKeyValue("card", "4111111111111111")
          .observe(() -> {});
      get(context, "/orders/secret-id");
      assertThat(spans.fields("pay for someone")).isEqualTo(Map.of("card", "****"));
      assertThat(spans.fields("GET /orders/{id}"))
          .containsEntry("http.route", "/orders/{id}")
          .containsKey("url.scheme")
          .doesNotContainKey("client.address");
      assertThat(spans.all().toString())
          .doesNotContain("for ann", "ann@example.com", "4111111111111111", "secret-id");
    }
  }
}
