package io.tlog.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.opentelemetry.proto.logs.v1.ScopeLogs;
import io.opentelemetry.proto.trace.v1.ScopeSpans;
import io.tlog.DamagedInputException;
import io.tlog.Destination;
import io.tlog.Dialect;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.Span;
import io.tlog.SpanContext;
import io.tlog.Tlog;
import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.input.json.JsonEvents;
import io.tlog.cli.input.json.TextSource;
import io.tlog.cli.page.RowWindow;
import io.tlog.cli.select.Columns;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.Selection;
import io.tlog.internal.config.Destinations;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.seam.StandaloneSinks;
import io.tlog.internal.sink.FileOptions;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.RecordSink;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.config.RecordLimits;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Journal;
import io.tlog.otlp.internal.proto.LogEncoder;
import io.tlog.otlp.internal.proto.SpanEncoder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;

/**
 * Our parsers as targets for Jazzer; {@code compat-tests/fuzz} runs them. Each may refuse its input
 * in the documented way, and must do nothing worse.
 */
public final class Fuzz {
  static final Map<String, Target> TARGETS =
      Map.ofEntries(
          Map.entry("events", Fuzz::events),
          Map.entry("ez", Fuzz::ez),
          Map.entry("json", Fuzz::file),
          Map.entry("logs", Fuzz::file),
          Map.entry("text", Fuzz::text),
          Map.entry("exports", Fuzz::text),
          Map.entry("containers", Fuzz::file),
          Map.entry("jaeger", Fuzz::file),
          Map.entry("protobuf", Fuzz::protobuf),
          Map.entry("selection", Fuzz::selection),
          Map.entry("spool", Fuzz::spool),
          Map.entry("verbosity", Fuzz::verbosity),
          Map.entry("destinations", Fuzz::destinations),
          Map.entry("headers", Fuzz::headers));
  private static final Path SCRATCH = scratch();
  private static final RootLogger LOG = Tlog.builder().output("discard").build();

  interface Target {
    void run(byte[] input) throws IOException;
  }

  private Fuzz() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    TARGETS.get(System.getProperty("fuzz.target")).run(input);
  }

  private static void events(byte[] input) throws IOException {
    read(input, List.of(Dialect.values()).get(input.length % 3));
  }

  private static void ez(byte[] input) throws IOException {
    read(
        ByteBuffer.allocate(input.length + 6)
            .put(HexFormat.of().parseHex("800265617a79"))
            .put(input)
            .array(),
        Dialect.CURRENT);
  }

  private static void read(byte[] input, Dialect dialect) throws IOException {
    try (EventReader reader = EventReader.of(new ByteArrayInputStream(input), "input", dialect)) {
      // A few compressed bytes can stand for millions of events, which is no fault.
      for (int i = 0; i < 200; i++) {
        try {
          Event event = reader.next();
          if (event == null) {
            return;
          }
          event.writeTo(Fuzz::consume);
        } catch (DamagedInputException e) {
          assertThat(e.offset()).isNotNegative();
        } catch (IOException e) {
          assertThat(e).hasMessageContaining(".tlz");
          return;
        }
      }
    }
  }

  private static void file(byte[] input) throws IOException {
    try (EventSource source =
        new Inputs(List.of(Files.write(SCRATCH.resolve("input"), input)), Dialect.CURRENT)
            .merged()) {
      for (EventView event = source.next(); event != null; event = source.next()) {
        consume(event.bytes(), event.offset(), event.length());
      }
    } catch (IOException e) {
      assertThat(e).hasMessageContaining("input");
    }
  }

  /** Without a file and notices, which would take most of the time. */
  private static void text(byte[] input) throws IOException {
    TextSource source = new TextSource("input", input.length % 8 == 0, false, Instant.now(), 0);
    try (JsonEvents events =
        new JsonEvents(new ByteArrayInputStream(input), input, source, (subject, notice) -> {})) {
      while (true) {
        try {
          EventView event = events.next();
          if (event == null) {
            return;
          }
          assertThat(events.place() == null || events.place().lines() > 0).isTrue();
          consume(event.bytes(), event.offset(), event.length());
        } catch (DamagedInputException e) {
          assertThat(e.offset()).isNotNegative();
        }
      }
    } catch (IOException e) {
      assertThat(e).hasMessageContaining("input");
    }
  }

  private static void protobuf(byte[] input) throws IOException {
    file(
        ByteBuffer.allocate(input.length + 5)
            .putInt(input.length + 1)
            .put((byte) 0x0A)
            .put(input)
            .array());
  }

  /** The first line is options with tabs between them, and the rest is what they select from. */
  private static void selection(byte[] input) throws IOException {
    String[] parts = (new String(input, UTF_8) + "\n").split("\n", 2);
    Selection selection = new Selection();
    try {
      new CommandLine(selection).setExpandAtFiles(false).parseArgs(parts[0].split("\t", -1));
      selection.check();
    } catch (CommandLine.ParameterException e) {
      return;
    } catch (IllegalArgumentException e) {
      assertThat(e).isExactlyInstanceOf(IllegalArgumentException.class).message().isNotBlank();
      return;
    }
    EventConsumer consumed = event -> consume(event.bytes(), event.offset(), event.length());
    EventConsumer selected =
        selection.liveFilter(
            input.length % 2 == 0
                ? selection.onlyFields(consumed)
                : new Columns(selection.columns(), consumed));
    try (EventSource source =
        new Inputs(List.of(Files.writeString(SCRATCH.resolve("input"), parts[1])), Dialect.CURRENT)
            .merged()) {
      selected.drain(source);
      selected.end();
    } catch (IOException e) {
      assertThat(e).hasMessageContaining("input");
    }
  }

  private static final ObjectMapper STRICT =
      new ObjectMapper().enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);
  private static final List<RecordSink> TEXT =
      Stream.of("text", "logfmt")
          .map(format -> StandaloneSinks.open("discard?format=" + format))
          .toList();

  /** Everything that reads an event must take any event that a reader lets through. */
  private static void consume(byte[] bytes, int offset, int length) {
    try {
      Event event = Event.parse(bytes, offset, length);
      assertThat(
              List.of(
                  STRICT.readTree(event.toString()),
                  event.fields(),
                  event.labels(),
                  event.caller(),
                  event.time(),
                  event.value(),
                  event.tags(),
                  event.level()))
          .isNotEmpty();
      for (Sink sink : TEXT) {
        event.writeTo(sink);
      }
      EventView view = new EventView().parse(bytes, offset);
      new RowWindow().write(bytes, offset, view.length());
      byte[] log = new LogEncoder(RecordLimits.NONE).log(view).toArray();
      byte[] span =
          new SpanEncoder(RecordLimits.NONE)
              .span(new MappedSpan().of(view, view, 0), SpanEncoder.Logs.NONE)
              .toArray();
      assertThat(
              ScopeLogs.parseFrom(log).getLogRecordsCount()
                  + ScopeSpans.parseFrom(span).getSpansCount())
          .isEqualTo(2);
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private static void spool(byte[] input) throws IOException {
    Path spool = SCRATCH.resolve("spool");
    Files.write(Files.createDirectories(spool.resolve("run-1")).resolve("1.seg"), input);
    ExportSettings settings =
        new ExportSettings(new Environment(Map.of("TLOG_SPOOL", spool.toString())));
    Journal journal = new Journal(settings, new MemoryBudget(settings.queueBytes));
    journal.adoptEarlierRuns();
    for (Cursor at = journal.cursor();
        at.seek(
            Cursor.kinds(EventView.START, EventView.FINISH, EventView.LOG, EventView.METRIC),
            Long.MAX_VALUE);
        at.advance()) {
      EventView event = at.load();
      consume(event.bytes(), event.offset(), event.length());
    }
    journal.close(true);
  }

  private static void mayRefuse(Runnable parse) {
    try {
      parse.run();
    } catch (IllegalArgumentException e) {
      assertThat(e).isExactlyInstanceOf(IllegalArgumentException.class).message().isNotBlank();
    }
  }

  private static void verbosity(byte[] input) {
    String[] parts = (new String(input, UTF_8) + "\n\n").split("\n", 3);
    mayRefuse(() -> LOG.setVerbosity(parts[0]));
    LOG.named(parts[1]).v(parts[2]).info("m");
    mayRefuse(() -> TagFilter.parse(parts[0]).admits(List.of(parts[1])));
  }

  /**
   * Options are parsed and nothing is opened, so that no input names a file or a host that is used.
   */
  private static void destinations(byte[] input) {
    String options = new String(input, UTF_8);
    mayRefuse(
        () ->
            FileOptions.parse(
                Destination.parse("a?" + options), false, true, ZoneOffset.UTC, names -> names));
    mayRefuse(
        () -> {
          ExportSettings settings = new ExportSettings(new Environment(Map.of()));
          settings.apply(Destination.parse("otlp?" + options.replace("\0", "")));
          assertThat(settings.endpoint(OtlpSink.Signal.LOGS).uri()).isNotNull();
        });
    mayRefuse(
        () -> {
          try {
            Destinations.open("discard?" + options, EventClock.SYSTEM);
          } catch (IllegalArgumentException e) {
            assertThat(e.getCause()).isExactlyInstanceOf(IllegalArgumentException.class);
          }
        });
  }

  private static void headers(byte[] input) {
    String[] parts = (new String(input, UTF_8) + "\n").split("\n", 2);
    for (String name : List.of("traceparent", "Traceid")) {
      Map<String, String> sent = new HashMap<>();
      try (Span span =
          LOG.span("s")
              .continueFrom(
                  Map.of(name, parts[0], "tracestate", parts[1], "baggage", parts[1])::get)
              .start()) {
        span.inject(sent::put);
        assertThat(SpanContext.extract(sent::get)).contains(span.context());
        assertThat(sent.values()).allMatch(value -> value.matches("[ -~]+"));
      }
    }
  }

  private static Path scratch() {
    try {
      return Files.createTempDirectory("tlog-fuzz");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
