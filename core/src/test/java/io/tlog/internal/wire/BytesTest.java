package io.tlog.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BytesTest {
  @Test
  void hexIsTheJdksAtEveryLength() {
    Random random = new Random(1);
    for (int length = 0; length < 200; length++) {
      byte[] bytes = new byte[length + 1];
      random.nextBytes(bytes);
      Bytes out = new Bytes(0);
      out.hex(bytes, 1, length);
      assertThat(out).hasToString(HexFormat.of().formatHex(bytes, 1, length + 1));
    }
  }
}
