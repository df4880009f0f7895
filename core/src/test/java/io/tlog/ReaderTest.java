package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.tlog.internal.ez.EzEncoder;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.testing.Project;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReaderTest {
  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replace(" ", ""));
  }

  @ParameterizedTest
  @CsvSource({
    "v0.26.1/service.tlog, CURRENT",
    "v0.26.1/service.tlog.ez, CURRENT",
    "v0.26.1/values.tlog, CURRENT",
    "v0.26.1/values.tlog.ez, CURRENT",
    "v0.25.1/service.tlog, GO_0_25",
    "v0.25.1/service.tlog.ez, GO_0_25",
    "v0.25.1/values.tlog, GO_0_25",
    "v0.21.4/service.tlog, GO_0_21"
  })
  void readsWhatGoWrote(String name, Dialect dialect) throws IOException {
    ObjectMapper lenient =
        JsonMapper.builder().enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS).build();
    try (EventReader reader = EventReader.open(Project.fixture("go-tlog/" + name), dialect)) {
      for (String line :
          Files.readAllLines(
              Project.fixture("go-tlog/" + name.replaceAll("\\.tlog.*", ".jsonl")))) {
        Map<String, Object> ours = comparable(StrictJson.parse(reader.next().toString()));
        ours.keySet().removeAll(Set.of("trace_id", "span_id"));
        assertThat(ours)
            .isEqualTo(
                comparable(
                    lenient.readTree(
                        line.replace("\"password\":null", "\"password\":\"<hidden>\""))));
      }
      assertThat(reader.next()).isNull();
    }
  }

  private static Map<String, Object> comparable(JsonNode event) {
    Map<String, Object> values = new TreeMap<>();
    for (Map.Entry<String, JsonNode> field : event.properties()) {
      JsonNode value = field.getValue();
      values.put(
          field.getKey(),
          switch (field.getKey()) {
            case "_t" -> Instant.parse(value.asText());
            case "_s", "_p" -> Id.parse(value.asText());
            default -> value.isNumber() ? value.decimalValue().stripTrailingZeros() : value;
          });
    }
    return values;
  }

  @ParameterizedTest
  @ValueSource(strings = {"v0.26.1/service.tlog", "v0.26.1/values.tlog", "v0.25.1/service.tlog"})
  void compressesNoWorseThanGo(String name) throws IOException {
    byte[] plain = Files.readAllBytes(Project.fixture("go-tlog/" + name));
    EzEncoder encoder = new EzEncoder();
    Bytes compressed = new Bytes(0);
    for (int at = 0; at < plain.length; at = Cbor.skip(plain, at)) {
      encoder.compress(plain, at, Cbor.skip(plain, at) - at, compressed);
    }
    assertThat((long) compressed.size())
        .isLessThanOrEqualTo(Files.size(Project.fixture("go-tlog/" + name + ".ez")));
    assertThat(Salvage.of(compressed.toArray()).toString()).isEqualTo(Salvage.of(plain).toString());
    System.out.println(name + ": " + compressed.size() + " bytes");
  }

  @Test
  void goTraceIdIsTheRootsId() throws IOException {
    List<Event> events = EventReader.readAll(Project.fixture("go-tlog/v0.26.1/service.tlog"));
    assertThat(events.subList(1, 11))
        .extracting(Event::traceId)
        .containsOnly("78629a0f5f3f164f4d65822107fcfd52");
  }

  @Test
  void readsEventsUpTo16Mebibytes() throws IOException {
    for (int over = 0; over <= 1; over++) {
      ByteBuffer event =
          ByteBuffer.allocate((16 << 20) + over)
              .put(hex("bf 61 76 5a"))
              .putInt((16 << 20) + over - 9);
      Salvage found = Salvage.of(event.put(event.capacity() - 1, (byte) 0xFF).array());
      assertThat(found.events()).hasSize(1 - over);
      assertThat(found.damage())
          .hasSize(over)
          .allMatch("input: offset 0: an event is over the limit of 16 MiB"::equals);
    }
  }

  @Test
  void readsNestingUpTo128() throws IOException {
    assertThat(Salvage.of(hex("bf6176" + "81".repeat(128) + "00ff")).events()).hasSize(1);
    assertThat(Salvage.of(hex("bf6176" + "81".repeat(129) + "00ff")).damage())
        .singleElement()
        .asString()
        .contains("limit of 128");
  }

  @Test
  void readsWindowsUpTo64Mebibytes() throws IOException {
    assertThat(Salvage.of(hex("800265617a79 80101a 02bfff")).events()).hasSize(1);
    assertThat(Salvage.of(hex("800265617a79 80101b 02bfff")).damage())
        .singleElement()
        .asString()
        .contains("offset 6", "64 MiB");
  }

  @Test
  void resumesAfterDamage() throws IOException {
    Salvage found = Salvage.of(hex("bf625f6dcc6161ff 1c1c1c bf625f6dcc6162ff"));
    assertThat(found.events()).extracting(Event::message).containsExactly("a", "b");
    assertThat(found.damage()).singleElement().asString().startsWith("input: offset 8");
  }

  @Test
  void namesTheOldCompression() {
    assertThatThrownBy(
            () ->
                EventReader.of(new ByteArrayInputStream(new byte[9]), "a.tlz", Dialect.CURRENT)
                    .next())
        .hasMessageContaining(".tlz compression");
  }
}
