package io.tlog.internal.encode;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.internal.hide.Hiding;
import io.tlog.internal.wire.EventWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MessagePatternTest {
  private static final List<String> PIECES =
      List.of(
          "{}",
          "{}",
          "{}",
          "a",
          " password=",
          "\\",
          "{",
          "é",
          "😀",
          "\uD83D ",
          "x".repeat(21),
          "y".repeat(230));
  private static final List<Object> ARGUMENTS =
      Arrays.asList(
          "",
          "text",
          "größe €",
          " \uDE00",
          -7,
          Long.MIN_VALUE,
          1.5,
          null,
          new int[] {1, 2},
          Map.of("token", "t"));

  private static void assertSameBytes(String pattern, Object[] arguments, Hiding hiding) {
    EventWriter expected = new EventWriter();
    expected.text(Placeholders.fill(pattern, arguments, arguments.length, hiding));
    expected.flushCutMark();
    EventWriter out = new EventWriter();
    MessagePattern.write(pattern, arguments, arguments.length, hiding, out);
    out.flushCutMark();
    assertThat(Arrays.mismatch(out.toArray(), expected.toArray())).as(pattern).isEqualTo(-1);
  }

  @Test
  void writesWhatFillingAStringWouldAlsoFromTheCacheAndWithOtherSecretKeys() {
    Random random = new Random(18);
    for (int round = 0; round < 3000; round++) {
      String pattern =
          random.ints(random.nextInt(7), 0, PIECES.size()).mapToObj(PIECES::get).collect(joining());
      for (Hiding hiding : List.of(Hiding.DEFAULT, Hiding.DEFAULT, Hiding.NONE)) {
        assertSameBytes(
            pattern,
            random.ints(random.nextInt(4), 0, ARGUMENTS.size()).mapToObj(ARGUMENTS::get).toArray(),
            hiding);
      }
    }
  }

  @Test
  void hugeArgumentIsCutAndMarked() {
    for (String unit : List.of("x", "é", "😀")) {
      assertSameBytes("a {} b", new Object[] {unit.repeat(1_100_000)}, Hiding.DEFAULT);
    }
  }
}
