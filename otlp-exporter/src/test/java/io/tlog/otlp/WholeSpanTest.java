package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.proto.trace.v1.Span;
import io.opentelemetry.sdk.trace.ReadWriteSpan;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.tlog.Event;
import io.tlog.Id;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.SpanKind;
import io.tlog.Tlog;
import io.tlog.otel.TlogSpanProcessor;
import io.tlog.testing.Child;
import io.tlog.testing.MovableClock;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Spans whose start is put off, because the exporter alone wants them. */
class WholeSpanTest extends OneBackend {
  private static final String PARENT = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01";

  WholeSpanTest() {
    super(Protocol.HTTP);
  }

  private static Object[] pairs(SplittableRandom random) {
    List<String> keys = List.of("a", "b", "route", "err", "_m", "password");
    Object[] values = {
      1, "text", 0.5, null, Duration.ofMillis(3), List.of(1, 2), "x".repeat(5000), new Stackless()
    };
    Object[] pairs = new Object[2 * random.nextInt(4)];
    Arrays.setAll(
        pairs,
        i ->
            i % 2 == 0
                ? keys.get(random.nextInt(keys.size()))
                : values[random.nextInt(random.nextBoolean() ? 3 : values.length)]);
    return pairs;
  }

  private static final class Stackless extends Exception {
    Stackless() {
      super("declined", null, false, false);
    }
  }

  /** Runs the same random program, with the same ids and times, and returns what was exported. */
  private List<Span> export(String destinations) {
    SplittableRandom random = new SplittableRandom(21);
    AtomicLong ids = new AtomicLong();
    MovableClock clock = new MovableClock("2026-01-01T00:00:00Z", "UTC");
    backend.forget();
    try (RootLogger root =
        Tlog.builder()
            .output(destinations)
            .clock(clock)
            .idSource(() -> new Id(ids.incrementAndGet(), ids.get()))
            .build()) {
      List<io.tlog.Span> open = new ArrayList<>(List.of(root.start("first").detach()));
      for (int step = 0; step < 3000; step++) {
        clock.advance(Duration.ofMillis(1));
        io.tlog.Span some = open.get(random.nextInt(open.size()));
        switch (random.nextInt(9)) {
          case 0 ->
              open.add(
                  root.named("shop").with(pairs(random)).start("root", pairs(random)).detach());
          case 1 -> open.add(some.spawn("child", pairs(random)).detach());
          case 2 ->
              open.add(
                  root.span("served")
                      .kind(SpanKind.SERVER)
                      .continueFrom(Map.of("traceparent", PARENT, "tracestate", "a=b")::get)
                      .link(some.context(), pairs(random))
                      .start()
                      .detach());
          case 3 -> some.info("step", pairs(random));
          case 4 -> some.set(pairs(random));
          case 5 -> (random.nextBoolean() ? some.fail("no") : some).inherit(pairs(random));
          default -> {
            if (open.size() > 20) {
              open.remove(some);
              some.finish(pairs(random));
            }
          }
        }
      }
    }
    return backend.spans().stream()
        .sorted(Comparator.comparing(span -> Otlp.hex(span.getSpanId())))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"records", "span-events"})
  void spansAreThoseThatPairingAStartWithItsFinishGives(String logs) {
    String otlp = backend.destination() + "&logs=" + logs;
    List<Span> paired = export(otlp + ",discard");
    assertThat(paired).hasSizeGreaterThan(900);
    assertThat(export(otlp)).containsExactlyElementsOf(paired);
  }

  @Test
  void openSpansAreCountedAndGoOutUnfinishedHoweverManyThereAre() {
    connect("");
    for (int i = 0; i < 5000; i++) {
      log.start("hangs", "i", i).detach();
    }
    assertThat(log.flush()).isTrue();
    assertThat(log.counters()).contains(entry("otlp.emitted", 5000L), entry("otlp.queued", 5000L));
    log.close();
    assertThat(backend.spans())
        .extracting(span -> Otlp.toMap(span.getAttributesList()))
        .allMatch(attributes -> attributes.containsKey("tlog.unfinished"))
        .extracting(attributes -> attributes.get("i"))
        .doesNotHaveDuplicates()
        .hasSize(5000);
  }

  @Test
  void sdkSpanThatNeverEndsHasWhatWasSetSinceItsStart() {
    connect("&logs=span-events");
    Tracer tracer =
        SdkTracerProvider.builder()
            .addSpanProcessor(TlogSpanProcessor.create(log))
            .build()
            .get("shop");
    var request = tracer.spanBuilder("request").startSpan().setAttribute("route", "/pay");
    tracer.spanBuilder("query").setParent(Context.root().with(request)).startSpan().end();
    log.close();
    Span unfinished = Otlp.named(backend.spans(), "request");
    assertThat(Otlp.toMap(unfinished.getAttributesList()))
        .containsOnly(entry("route", "/pay"), entry("tlog.unfinished", true));
    Span query = Otlp.named(backend.spans(), "query");
    assertThat(query.getParentSpanId()).isEqualTo(unfinished.getSpanId());
    assertThat(unfinished.getEndTimeUnixNano()).isEqualTo(query.getEndTimeUnixNano());
  }

  @Test
  void logThatRacesWithItsSpansFinishNeverDoublesTheSpan() throws Exception {
    connect("&logs=both&block=10s");
    SynchronousQueue<io.tlog.Span> handed = new SynchronousQueue<>();
    ExecutorService other = Executors.newSingleThreadExecutor();
    Future<?> logs =
        other.submit(
            () -> {
              for (int i = 0; i < 5000; i++) {
                handed.take().info("late");
              }
              return true;
            });
    for (int i = 0; i < 5000; i++) {
      io.tlog.Span span = log.start("span");
      handed.put(span);
      span.close();
    }
    logs.get();
    other.shutdown();
    assertThat(Books.settled(log)).containsEntry("otlp.delivered", 10_000L);
    log.close();
    assertThat(backend.spans()).hasSize(5000).allMatch(span -> span.getAttributesCount() == 0);
  }

  @Test
  void programThatHandsOverBytesGetsWholeSpans() throws IOException {
    List<Event> stored = new ArrayList<>();
    Logger recorder =
        Tlog.builder()
            .sink((event, offset, length) -> stored.add(Event.parse(event, offset, length)))
            .build();
    recorder.start("stored", "a", 1).finish("b", 2);
    try (Sink sink =
        OtlpSink.builder(Map.of()).endpoint(backend.url()).protocol("http/protobuf").build()) {
      for (Event event : stored) {
        event.writeTo(sink);
      }
    }
    assertThat(Otlp.toMap(Otlp.named(backend.spans(), "stored").getAttributesList()))
        .containsOnly(entry("a", 1L), entry("b", 2L));
  }

  static final class ChangesTheDestination {
    public static void main(String[] arguments) {
      Tlog.configure(arguments[0]);
      io.tlog.Span open = Tlog.start("across", "a", 1).detach();
      Tlog.configure(arguments[0] + arguments[1]);
      open.finish("err", "declined");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"&spool=spool", "&keep=errors", ",app.tlog"})
  void spanThatIsOpenWhileTheDestinationChangesArrivesWhole(String change, @TempDir Path folder)
      throws Exception {
    Child.of(ChangesTheDestination.class, backend.destination(), change).in(folder).run();
    assertThat(backend.spans())
        .singleElement()
        .satisfies(
            span -> {
              assertThat(Otlp.toMap(span.getAttributesList())).containsOnlyKeys("a", "err");
              assertThat(span.getStatus().getMessage()).isEqualTo("declined");
            });
  }

  @Test
  void spansOfTwoTracesMayHaveOneId() {
    try (RootLogger root =
        Tlog.builder().output(backend.destination()).idSource(() -> new Id(7, 7)).build()) {
      io.tlog.Span first = root.start("first").detach();
      io.tlog.Span second =
          root.span("second").continueFrom(Map.of("traceparent", PARENT)::get).start().detach();
      first.close();
      second.close();
    }
    assertThat(backend.spans()).extracting(Span::getName).containsExactly("first", "second");
    assertThat(backend.spans()).allMatch(span -> span.getAttributesCount() == 0);
  }

  @Test
  void startThatCannotBeEncodedCostsNoOtherSpan() {
    connect("");
    ReadWriteSpan broken =
        (ReadWriteSpan)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {ReadWriteSpan.class},
                new CannotBeRead());
    TlogSpanProcessor.create(log).onStart(Context.root(), broken);
    // So many that each slot is wanted, almost surely.
    for (int i = 0; i < 30_000; i++) {
      log.start("next").close();
    }
    assertThat(log.flush(Duration.ofSeconds(60))).isTrue();
    assertThat(backend.spans()).hasSize(30_000);
  }

  private static final class CannotBeRead implements InvocationHandler {
    private final Object real =
        SdkTracerProvider.builder().build().get("shop").spanBuilder("broken").startSpan();

    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) throws Exception {
      if (method.getName().equals("toSpanData")) {
        throw new IllegalStateException("no snapshot");
      }
      return method.invoke(real, arguments);
    }
  }
}
