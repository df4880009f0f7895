package io.tlog.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpConventionsTest {
  @ParameterizedTest
  @CsvSource({
    "https://ann:hunter2@shop/a?k=hunter2, https://shop/a",
    "//ann:hunter2@shop/a?k=hunter2, //shop/a",
    "lb:http://ann:hunter2@shop/a#hunter2, lb:http://shop/a",
    "/people/ann@shop?k=hunter2, /people/ann@shop"
  })
  void targetHasNoCredentialsWhateverItsScheme(String url, String recorded) {
    Map<String, Object> fields = new HashMap<>();
    HttpConventions.describeTarget(url, fields::put);

    assertThat(fields).containsEntry("url.full", recorded);
  }
}
