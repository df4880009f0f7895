package io.tlog.prometheus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.exporter.prometheus.PrometheusHttpServer;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Project;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The same metrics give the same page as through OpenTelemetry's own Prometheus exporter. */
class OfficialExporterTest {
  private static final String UNITS =
      ",1,a,mo,wk,d,h,min,s,ms,us,ns,By,KiBy,MiBy,GiBy,TiBy,kBy,MBy,GBy,TBy,m,V,A,J,W,g,Cel,Hz,%,"
          + "By/s,/s,1/s,%/Hz,m/,{request},{request}/s,{a}/{b},{open,k{x}g,a b,_x_,°C,total,"
          + "x_total,x__info_bucket,subtotal";
  private static final List<String> NAMES =
      List.of("a.b-c/d", "e__f", "g_total", "h.info_total", "i_seconds", "j_seconds_total", "k.");
  private static final List<String> STRINGS = List.of("a\"b\\", "\n\t\1é");

  @ParameterizedTest
  @ValueSource(strings = {"text/plain", "application/openmetrics-text"})
  void namesUnitsAndLabelsAgree(String format) throws IOException {
    int ours = Project.freePort();
    int theirs = Project.freePort();
    try (RootLogger log = Tlog.builder().output("prometheus://127.0.0.1:" + ours).build();
        SdkMeterProvider sdk =
            SdkMeterProvider.builder()
                .registerMetricReader(
                    PrometheusHttpServer.builder().setHost("127.0.0.1").setPort(theirs).build())
                .build()) {
      Meter meter = sdk.get("io.tlog");
      String[] units = UNITS.split(",", -1);
      for (int i = 0; i < units.length; i++) {
        log.gauge("unit" + i, "Help").unit(units[i]).observe(i);
        meter.gaugeBuilder("unit" + i).setDescription("Help").setUnit(units[i]).build().set(i);
      }
      for (String name : NAMES) {
        log.counter(name, "").unit("s").observe(1);
        meter.counterBuilder(name).setUnit("s").build().add(1);
      }
      log.upDownCounter("labels", "")
          .observe(
              -1,
              "a.b",
              "x",
              "a_b",
              "y",
              "9",
              1,
              "_c--é",
              true,
              "d",
              0.5,
              "e",
              STRINGS,
              "f",
              List.of(1, 2));
      meter
          .upDownCounterBuilder("labels")
          .build()
          .add(
              -1,
              Attributes.builder()
                  .put("a.b", "x")
                  .put("a_b", "y")
                  .put("9", 1)
                  .put("_c--é", true)
                  .put("d", 0.5)
                  .put(AttributeKey.stringArrayKey("e"), STRINGS)
                  .put("f", 1, 2)
                  .build());
      log.summary("size", "").observe(30);
      meter.histogramBuilder("size").build().record(30);

      assertThat(page(ours, format))
          .hasSizeGreaterThan(3 * units.length)
          .containsExactlyElementsOf(page(theirs, format));
    }
  }

  /** The resources differ, so the line that has them is left out. */
  private static List<String> page(int port, String format) throws IOException {
    URLConnection scrape =
        URI.create("http://127.0.0.1:" + port + "/metrics").toURL().openConnection();
    scrape.setRequestProperty("Accept", format);
    try (InputStream in = scrape.getInputStream()) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("target_info{"))
          .toList();
    }
  }
}
