package io.tlog.spring.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.io.ByteArrayResource;

class BootPropertiesTest {
  /** The first document is the source that wins. */
  private static Map<String, String> settings(String yaml) throws IOException {
    AbstractEnvironment environment = new AbstractEnvironment() {};
    new YamlPropertySourceLoader()
        .load("yaml", new ByteArrayResource(yaml.getBytes(UTF_8)))
        .forEach(environment.getPropertySources()::addLast);
    return new BootProperties(environment).settings();
  }

  @Test
  void everySpellingIsOneKey() throws IOException {
    for (String name :
        List.of(
            "tlog.span-metrics", "tlog.spanMetrics", "tlog.span.metrics", "TLOG_SPAN_METRICS")) {
      assertThat(settings(name + ": 'on'\n---\ntlog.span_metrics: 'off'"))
          .isEqualTo(Map.of("tlog.span.metrics", "on"));
    }
  }

  @Test
  void listComesWholeFromOneSource() throws IOException {
    assertThat(
            settings(
                "tlog.output: [a.log]\n---\ntlog.output: [b.log, c.log]\ntlog.keep: [errors, 10%]"))
        .isEqualTo(Map.of("tlog.output", "a.log", "tlog.keep", "errors,10%"));
  }

  @Test
  void mapIsGatheredFromAllSourcesAndAFlatValueOverridesIt() throws IOException {
    assertThat(
            settings(
                """
        TLOG_LEVEL: warn,b=trace
        ---
        tlog.level: {com.Shop: off}
        ---
        tlog.level: {root: info, com.Shop: debug, b: error, "[c$D]": debug}
        """))
        .isEqualTo(Map.of("tlog.level", "com.Shop=off,c$D=debug,warn,b=trace"));
  }

  @Test
  void readsTheFormsOfOpenTelemetrysStarter() throws IOException {
    assertThat(
            settings(
                """
        token: a,b%
        otel.exporter.otlp.headers: {X-Key: "${token}"}
        otel.exporter.otlp.timeout: 2s
        otel.sdk.disabled: false
        log.level: the application's own
        """))
        .isEqualTo(
            Map.of(
                "otel.exporter.otlp.headers",
                "X-Key=a%2Cb%25",
                "otel.exporter.otlp.timeout",
                "2000",
                "otel.sdk.disabled",
                "false"));
  }

  @Test
  void nameThatEndsInANumberNeedNotBeAListsElement() throws IOException {
    assertThat(settings("tlog.pattern.2: '%m'\n'tlog.output[1]': a.log"))
        .isEqualTo(Map.of("tlog.pattern.2", "%m", "tlog.output.1", "a.log"));
  }
}
