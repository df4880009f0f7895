package io.tlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Event;
import io.tlog.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JaegerParentsTest {
  @Test
  void aSpanThatFollowsFromAnotherIsItsChild() throws IOException {
    List<Event> starts =
        Cli.events(Files.readAllBytes(Project.fixture("other-tools/jaeger-follows.json"))).stream()
            .filter(event -> event.kind() == Event.Kind.SPAN_START)
            .toList();
    assertThat(starts).extracting(Event::message).containsExactly("send", "consume");
    assertThat(starts).extracting(Event::parentSpanId).containsExactly("", starts.get(0).spanId());
  }

  /** The span is 9 in trace 1. Each reference is a kind, a trace and a span. */
  @ParameterizedTest
  @CsvSource({
    "FOLLOWS_FROM 1 2;CHILD_OF 1 3, 0, 3",
    "CHILD_OF 7 2;FOLLOWS_FROM 1 3;FOLLOWS_FROM 1 4, 0, 3",
    "FOLLOWS_FROM 7 2, 0,",
    "CHILD_OF 1 9, 0,",
    "FOLLOWS_FROM 1 2, 5, 5"
  })
  void choosesTheParentAsJaegerDoes(String references, String oldField, String parent)
      throws IOException {
    String trace =
        "{'traceID':'1','spans':[{'traceID':'1','spanID':'9','parentSpanID':'%s','startTime':1,'duration':1,'references':[%s]}]}"
            .formatted(
                oldField,
                references
                    .replaceAll(
                        "(\\w+) (\\d) (\\d)", "{'refType':'$1','traceID':'$2','spanID':'$3'}")
                    .replace(';', ','));
    assertThat(Cli.events(trace.replace('\'', '"')).get(0).parentSpanId())
        .isEqualTo(parent == null ? "" : "0".repeat(15) + parent);
  }
}
