package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.TextNode;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Makes the same calls in Boot on Logback and in Boot on tlog, and compares their JSON lines. */
class StructuredFormatsIT {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

  @TempDir static Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"shop-3", "shop-4"})
  void hasBootsKeysWithTheirDefaults(String name) throws Exception {
    compare(name, "gelf", "ecs");
  }

  @ParameterizedTest
  @ValueSource(strings = {"shop-3", "shop-4"})
  void followsThePropertiesOfEcs(String name) throws Exception {
    compare(
        name,
        "ecs",
        "logstash",
        "--logging.structured.ecs.service.name=till",
        "--logging.structured.ecs.service.version=7",
        "--logging.structured.ecs.service.environment=test",
        "--logging.structured.ecs.service.node-name=first",
        "--logging.structured.json.add.team=blue");
  }

  @ParameterizedTest
  @ValueSource(strings = {"shop-3", "shop-4"})
  void followsThePropertiesOfGelf(String name) throws Exception {
    compare(
        name,
        "logstash",
        "gelf",
        "--logging.structured.gelf.host=till",
        "--logging.structured.gelf.service.version=8",
        "--logging.structured.ecs.service.version=7",
        "--logging.structured.json.add.team=blue",
        "--logging.structured.json.add._zone=north");
  }

  private static void compare(String name, String console, String file, String... properties)
      throws Exception {
    List<Map<String, JsonNode>> theirs = lines(name + "-logback", console, file, properties);
    List<Map<String, JsonNode>> ours = lines(name, console, file, properties);
    assertThat(ours).hasSize(20).hasSameSizeAs(theirs);
    assertSoftly(
        softly -> {
          for (int i = 0; i < ours.size(); i++) {
            softly.assertThat(ours.get(i)).containsAllEntriesOf(theirs.get(i));
          }
        });
  }

  /** Returns the console's lines, and then the file's. */
  private static List<Map<String, JsonNode>> lines(
      String name, String console, String file, String... properties) throws Exception {
    Path log = Files.createTempDirectory(folder, name).resolve("app.log");
    String classPath = libraries(name) + "/*";
    Path classes = folder.resolve("classes");
    if (!Files.exists(classes)) {
      Child.command(tool("javac"), "-proc:none", "-cp", classPath, "-d", classes)
          .arguments(Project.path("compat-tests/src/test/resources/structured/Calls.java"))
          .run();
    }
    Child child =
        Child.java("-XX:TieredStopAtLevel=1", "-Duser.timezone=Asia/Kolkata")
            .arguments("-cp", classes + ":" + classPath, "Calls")
            .arguments(
                "--spring.application.name=tea & cups, 100%",
                "--spring.application.version=1.2+3",
                "--logging.level.shop=trace",
                "--logging.file.name=" + log,
                "--logging.structured.format.console=" + console,
                "--logging.structured.format.file=" + file)
            .arguments((Object[]) properties)
            .run();
    assertThat(child.err()).doesNotContain("tlog: ");
    List<Map<String, JsonNode>> lines = new ArrayList<>();
    for (String line : (child.out() + Files.readString(log)).lines().toList()) {
      if (line.contains("\"shop.Orders\"")) {
        Map<String, JsonNode> flat = new TreeMap<>();
        flatten("", JSON.readTree(line), flat);
        flat.replaceAll((key, value) -> comparable(key, value, child.process().pid()));
        lines.add(flat);
      }
    }
    return lines;
  }

  private static Path libraries(String name) throws IOException, InterruptedException {
    Path unpacked = folder.resolve(name);
    if (!Files.exists(unpacked)) {
      Child.command(tool("jar"), "xf", BootApplications.jar(name), "BOOT-INF/lib")
          .in(Files.createDirectory(unpacked))
          .run();
    }
    return unpacked.resolve("BOOT-INF/lib");
  }

  private static Path tool(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name);
  }

  /** To Elasticsearch, a nested key and a dotted one are the same. */
  private static void flatten(String prefix, JsonNode object, Map<String, JsonNode> flat) {
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      if (member.getValue().isObject()) {
        flatten(prefix + member.getKey() + ".", member.getValue(), flat);
      } else {
        flat.put(prefix + member.getKey(), member.getValue());
      }
    }
  }

  /** Keeps what two runs can have in common. */
  private static JsonNode comparable(String key, JsonNode value, long pid) {
    return switch (key) {
      case "@timestamp" -> new TextNode(OffsetDateTime.parse(value.asText()).getOffset().getId());
      case "timestamp" -> new TextNode(value.getNodeType() + " " + (value.asLong() + "").length());
      case "process.pid", "_process_pid" ->
          new TextNode(value.getNodeType() + " " + (value.asLong() - pid));
      // Graylog skips a boolean, so ours is text.
      case "_paid" -> new TextNode(value.asText());
      default -> value;
    };
  }
}
