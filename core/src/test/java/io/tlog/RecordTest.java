package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.RecordSink;
import io.tlog.spi.CursorSink;
import io.tlog.spi.EventCursor;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a pipeline hands its sinks: the index that the writer made, and what bytes cannot hold. */
class RecordTest {
  private static final List<String> KEYS =
      List.of(
          "a",
          "b",
          "status",
          "err",
          "",
          "_m",
          "_x",
          "__t",
          "_own",
          "clé",
          "password",
          "\ud800",
          "\ud801",
          "k".repeat(40));

  private final SplittableRandom random = new SplittableRandom(21);

  private Object value() {
    Object[] values = {
      1,
      -7L,
      0.5,
      true,
      "text",
      "é".repeat(random.nextInt(200)),
      null,
      Duration.ofSeconds(1),
      List.of(1, "x"),
      Map.of("k", 1),
      new IllegalStateException("no"),
      Id.random(),
      Optional.empty(),
      random.nextInt(50) == 0 ? "x".repeat(1_100_000) : ""
    };
    return values[random.nextInt(random.nextBoolean() ? 6 : values.length)];
  }

  private Object[] pairs() {
    Object[] pairs = new Object[random.nextInt(9)];
    Arrays.setAll(
        pairs,
        i ->
            i % 2 == 0
                ? KEYS.get(random.nextInt(random.nextBoolean() ? 3 : KEYS.size()))
                : value());
    return pairs;
  }

  private static List<Object> indexOf(EventView event) {
    return List.of(
        Key.ALL.stream()
            .map(key -> key == Key.CUT ? event.has(key) : (Object) event.at(key))
            .toList(),
        IntStream.range(0, event.fieldCount()).map(event::field).boxed().toList(),
        IntStream.range(0, event.labelCount()).map(event::label).boxed().toList(),
        List.of(event.length(), event.kind(), event.hasPlainFields(), event.errorField()));
  }

  private static boolean repeatsAKey(EventView event) {
    FieldList distinct = new FieldList();
    distinct.addFields(event);
    return distinct.size() < event.fieldCount();
  }

  @Test
  void indexIsWhatParsingGives() {
    List<Object> expected = new ArrayList<>();
    List<Object> actual = new ArrayList<>();
    RecordSink compare =
        event -> {
          for (EventView form : List.of(event, event.detach())) {
            expected.add(List.of(indexOf(new EventView().parse(event.copy())), false));
            actual.add(List.of(indexOf(form), form.hasDistinctKeys() && repeatsAKey(form)));
          }
        };
    try (RootLogger root =
        Tlog.builder().sink(compare).caller(true).labels("service", "shop", "_t", 1).build()) {
      for (int i = 0; i < 400; i++) {
        Logger log = root.named("shop").with(pairs()).tags("audit");
        try (Span span = log.start("outer", pairs())) {
          span.inherit(pairs()).warn("paid", pairs());
          log.span("inner")
              .kind(SpanKind.CLIENT)
              .link(span.context(), pairs())
              .put("a", value())
              .start()
              .set(pairs())
              .finish(pairs());
          root.event(pairs());
          root.at(Level.DEBUG).put("a", (String) null).put("b", 1).log();
          log.counter("orders", "").observe(1, "a", i % 3);
        }
      }
      assertThat(root.counters()).containsEntry("dropped", 0L);
    }
    assertThat(actual).hasSizeGreaterThan(5000).isEqualTo(expected);
  }

  @Test
  void recordHasThePatternOfAMessageThatWasFilledIn() {
    List<String> patterns = new ArrayList<>();
    RecordSink sink = event -> patterns.add(event.pattern());
    Logger log = Tlog.builder().sink(sink).build();
    log.info("paid {}", 7);
    log.info("paid", "cents", 7);
    log.printf("paid %d", 7);
    assertThat(patterns).containsExactly("paid {}", null, "paid %d");
  }

  @Test
  void cursorHasTheLiveExceptionOfItsOwnEventAlone() {
    List<Throwable> seen = new ArrayList<>();
    CursorSink sink = event -> seen.add(event.throwable());
    Logger log = Tlog.builder().sink(sink).build();
    Throwable first = new IllegalStateException("first");
    Throwable second = new IOException("second");
    log.error("failed", first);
    log.info("fine");
    log.at(Level.WARN).put("cause", second).put("err", first).log("two");
    log.error("failed {}", 7, first);
    log.info("hidden", "password", first);
    log.start("span").finish(second);
    assertThat(seen).containsExactly(first, null, second, first, null, null, second);
  }

  @Test
  void exceptionOutlastsTheWaitOfALogThatASinkMade() {
    Throwable error = new IllegalStateException();
    AtomicReference<Logger> log = new AtomicReference<>();
    List<Throwable> seen = new ArrayList<>();
    CursorSink cursor = event -> seen.add(event.throwable());
    log.set(
        Tlog.builder()
            .sink((event, offset, length) -> log.get().warn("slow", error))
            .sink(cursor)
            .build());
    log.get().info("first");
    assertThat(seen).containsExactly(null, error);
  }

  @Test
  void cursorSinkThatTakesBytesItselfStillGetsThem() {
    List<String> calls = new ArrayList<>();
    class Both implements CursorSink {
      @Override
      public void write(byte[] event, int offset, int length) throws IOException {
        calls.add("bytes");
        CursorSink.super.write(event, offset, length);
      }

      @Override
      public void write(EventCursor event) {
        calls.add(event.message() + " " + event.throwable());
      }
    }
    Tlog.builder().sink(new Both()).build().error("failed", new IllegalStateException());
    assertThat(calls).containsExactly("bytes", "failed null");
  }

  @Test
  void exceptionIsNotKeptAfterItsCall() {
    CursorSink sink = EventCursor::throwable;
    Logger log = Tlog.builder().sink(sink).build();
    WeakReference<Throwable> last = logAnError(log);
    await()
        .until(
            () -> {
              System.gc();
              return last.get() == null;
            });
  }

  private static WeakReference<Throwable> logAnError(Logger log) {
    Throwable error = new IllegalStateException();
    log.error("failed", error);
    return new WeakReference<>(error);
  }

  @Test
  void whatNoOutputWantsIsNotEncoded() {
    AtomicInteger reads = new AtomicInteger();
    Loggable value = reads::incrementAndGet;
    try (RootLogger log =
        Tlog.builder().output("discard?only=logs&level=warn&tags=-noisy").build()) {
      log.info("below the level", "v", value);
      log.at(Level.INFO).put("v", value).log("below the level");
      log.tags("noisy").error("has the tag", "v", value);
      try (Span span = log.start("not a log", "v", value)) {
        assertThat(span.traceId()).isNotEqualTo("0".repeat(32));
        span.finish("v", value);
      }
      assertThat(reads).hasValue(0);
      log.tags("audit").warn("wanted", "v", value);
      assertThat(reads).hasValue(1);
    }
  }
}
