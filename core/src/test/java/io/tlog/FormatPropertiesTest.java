package io.tlog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.tlog.internal.ez.EzDecoder;
import io.tlog.internal.ez.EzEncoder;
import io.tlog.internal.sink.TextSink;
import io.tlog.internal.text.JsonFormat;
import io.tlog.internal.wire.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.From;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;

class FormatPropertiesTest {
  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.oneOf(
        Arbitraries.strings().ofMaxLength(300),
        Arbitraries.strings().ascii().ofMaxLength(30),
        Arbitraries.of("_t", "__t", "_tr", "_m", "trace_id", "span_id", "😀", ""));
  }

  @Provide
  Arbitrary<Object> values() {
    Arbitrary<Object> scalars =
        Arbitraries.oneOf(
            texts(),
            Arbitraries.longs(),
            Arbitraries.longs().map(Double::longBitsToDouble),
            Arbitraries.of(true, false),
            Arbitraries.longs()
                .map(Duration::ofNanos)
                .filter(time -> Math.abs(time.toDays()) < 100_000),
            Arbitraries.integers().map(Instant::ofEpochSecond));
    return Arbitraries.recursive(
        () -> scalars,
        inner ->
            Arbitraries.oneOf(
                inner, inner.list().ofMaxSize(4), Arbitraries.maps(texts(), inner).ofMaxSize(4)),
        0,
        3);
  }

  @Provide
  Arbitrary<Map<String, Object>> fields() {
    return Arbitraries.maps(texts(), values()).ofMaxSize(5);
  }

  private static void log(Logger log, Map<String, Object> fields) {
    EventBuilder event = log.at(Level.INFO);
    fields.forEach(event::put);
    event.log("m");
  }

  @Property(seed = "1", tries = 500)
  void anyValueSurvives(@ForAll("fields") Map<String, Object> fields) {
    Recorded events = new Recorded();
    try (RootLogger log = events.builder().build()) {
      log(log, fields);
    }
    assertThat(events.last().fields()).isEqualTo(fields);
  }

  @Property(seed = "2", tries = 500)
  void anyEventGivesStrictJson(@ForAll("fields") Map<String, Object> fields) {
    Recorded events = new Recorded();
    try (RootLogger log = events.builder().build();
        Span span = log.start("s")) {
      log(log, fields);
      JsonNode json = StrictJson.parse(events.last().toString());
      assertThat(json.get("trace_id").asText()).isEqualTo(span.traceId());
      assertThat(json.size()).isEqualTo(7 + fields.size());
    }
  }

  @Property(seed = "6", tries = 5)
  void cachesOfKeysChangeNoLine(@ForAll @Size(400) List<@From("keys") String> keys) {
    Recorded events = new Recorded();
    Bytes lines = new Bytes(0);
    Sink json = new TextSink.Parallel(lines::add, () -> new JsonFormat(Map.of()), false);
    try (RootLogger log = events.builder().sink(json).build()) {
      for (String key : Stream.concat(keys.stream(), keys.stream()).toList()) {
        log.at(Level.INFO).put("first", 1).put(key, key).log(key);
        assertThat(events.last().fields()).containsEntry(key, key);
        assertThat(events.last().message()).isEqualTo(key);
        assertThat(lines).hasToString(events.last() + "\n");
        lines.reset();
      }
    }
  }

  /** Much alike, and of each length around a word's end. */
  @Provide
  Arbitrary<String> keys() {
    return Arbitraries.oneOf(
        texts(),
        Arbitraries.strings().withChars("ab").ofMaxLength(34),
        Arbitraries.strings().withChars("a\0\"é").ofMaxLength(17));
  }

  @Property(seed = "5", tries = 20_000)
  void anyIntegerPrintsAsJavaPrintsIt(@ForAll long number, @ForAll byte shift) {
    Bytes text = new Bytes(0);
    text.decimal(number >> shift);
    assertThat(text).hasToString(Long.toString(number >> shift));
  }

  @Provide
  Arbitrary<List<byte[]>> writes() {
    Arbitrary<byte[]> pieces =
        Arbitraries.oneOf(
            Arbitraries.bytes().array(byte[].class).ofMaxSize(500),
            Arbitraries.integers().between(0, 900_000).map(byte[]::new),
            Arbitraries.just(HexFormat.of().parseHex("800265617a79")),
            Arbitraries.strings()
                .withChars("ab")
                .ofMaxLength(900)
                .map(text -> text.getBytes(UTF_8)));
    return pieces.list().ofMaxSize(20);
  }

  @Property(seed = "3", tries = 150)
  void anyBytesSurviveCompression(@ForAll("writes") List<byte[]> writes) throws IOException {
    EzEncoder encoder = new EzEncoder();
    Bytes plain = new Bytes(0);
    Bytes compressed = new Bytes(0);
    for (byte[] write : writes) {
      plain.add(write);
      encoder.compress(write, 0, write.length, compressed);
    }
    EzDecoder decoder =
        new EzDecoder(new ByteArrayInputStream(compressed.toArray()), "input", new byte[0], 0);
    Bytes decoded = new Bytes(0);
    byte[] chunk = new byte[5000];
    for (int read = 0; read != -1; read = decoder.read(chunk, 0, chunk.length)) {
      decoded.add(chunk, 0, Math.max(0, read));
    }
    assertThat(Arrays.mismatch(decoded.toArray(), plain.toArray())).isEqualTo(-1);
  }

  @Property(seed = "4", tries = 20)
  void fileCutAnywhereGivesItsWholeEvents(
      @ForAll @Size(3) List<@From("texts") String> texts, @ForAll boolean compress)
      throws IOException {
    EzEncoder encoder = new EzEncoder();
    Bytes file = new Bytes(0);
    List<Integer> ends = new ArrayList<>();
    Sink sink =
        (event, offset, length) -> {
          if (compress) {
            encoder.compress(event, offset, length, file);
          } else {
            file.add(event, offset, length);
          }
          ends.add(file.size());
        };
    try (RootLogger log = Tlog.builder().sink(sink).build()) {
      texts.forEach(log::info);
    }
    for (int cut = 0; cut <= file.size(); cut++) {
      int length = cut;
      Salvage found = Salvage.of(Arrays.copyOf(file.array(), cut));
      assertThat(found.events())
          .extracting(Event::message)
          .isEqualTo(texts.subList(0, (int) ends.stream().filter(end -> end <= length).count()));
      if (cut > 9) {
        assertThat(found.damage().isEmpty()).as("whole at %d", cut).isEqualTo(ends.contains(cut));
      }
    }
  }
}
