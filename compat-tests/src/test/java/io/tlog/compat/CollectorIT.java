package io.tlog.compat;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.tlog.examples.ExportToJaeger;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.RealCollector;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CollectorIT {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void hasTheDemosLogsAndSums(Protocol protocol) throws Exception {
    try (RealCollector collector = new RealCollector(folder, "")) {
      List<String> traces =
          Programs.tlog(
                  "demo", "--endpoint", collector.url(protocol), "--protocol", protocol.setting())
              .run()
              .out()
              .lines()
              .map(line -> line.replace("sent trace ", ""))
              .toList();
      collector.stop();
      assertThat(collector.logs())
          .hasSize(9)
          .filteredOn(log -> log.getBody().getStringValue().equals("reserved"))
          .extracting(log -> Otlp.hex(log.getTraceId()))
          .isEqualTo(traces);
      var metrics =
          collector.metrics().stream().collect(toMap(metric -> metric.getName(), metric -> metric));
      assertThat(metrics.get("orders").getSum().getDataPointsList())
          .extracting(
              point -> Otlp.toMap(point.getAttributesList()).get("paid"),
              NumberDataPoint::getAsDouble)
          .containsOnly(tuple(true, 2.0), tuple(false, 1.0));
      assertThat(metrics.get("order_value").getHistogram().getDataPoints(0).getSum())
          .isEqualTo(1250 + 4900 + 89_000);
      assertThat(
              Programs.tlog(
                      "stats",
                      folder.resolve("got0.traces"),
                      folder.resolve("got0.logs"),
                      folder.resolve("got0.metrics"))
                  .run()
                  .out())
          .containsPattern("checkout +3 +1 ")
          .containsPattern("order_value \\[storefront\\] +3 +95150 ")
          .containsPattern("3  reserved");
    }
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void takesMutualTlsAndGzipOnlyWithTheClientsCertificate(Protocol protocol) throws Exception {
    HeldCertificate authority = new HeldCertificate.Builder().certificateAuthority(0).build();
    Path ca = Files.writeString(folder.resolve("ca.pem"), authority.certificatePem());
    for (String name : List.of("server", "client")) {
      HeldCertificate held =
          new HeldCertificate.Builder()
              .addSubjectAlternativeName("127.0.0.1")
              .signedBy(authority)
              .rsa2048()
              .build();
      Files.writeString(folder.resolve(name + ".pem"), held.certificatePem());
      Files.writeString(folder.resolve(name + ".key"), held.privateKeyPkcs8Pem());
    }
    try (RealCollector collector =
        new RealCollector(
            folder,
            "tls: {cert_file: '%1$s/server.pem', key_file: '%1$s/server.key', client_ca_file: '%1$s/ca.pem'}"
                .formatted(folder))) {
      Supplier<Child> example =
          () ->
              Child.of(ExportToJaeger.class)
                  .env("TLOG_OUTPUT", "otlp")
                  .env("OTEL_EXPORTER_OTLP_ENDPOINT", collector.url(protocol))
                  .env("OTEL_EXPORTER_OTLP_PROTOCOL", protocol.setting())
                  .env("OTEL_EXPORTER_OTLP_COMPRESSION", "gzip")
                  .env("OTEL_EXPORTER_OTLP_CERTIFICATE", ca);
      assertThat(example.get().run().err())
          .contains("cannot deliver", "CERTIFICATE")
          .doesNotContain("PROTOCOL");
      assertThat(
              example
                  .get()
                  .env("OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE", folder.resolve("client.pem"))
                  .env("OTEL_EXPORTER_OTLP_CLIENT_KEY", folder.resolve("client.key"))
                  .run()
                  .err())
          .isEmpty();
      collector.stop();
      assertThat(List.of(collector.spans(), collector.logs(), collector.metrics()))
          .extracting(List::size)
          .containsExactly(1, 1, 1);
    }
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void portOfTheOtherProtocolGetsOneMessageWithTheFix(Protocol protocol) throws Exception {
    Protocol other = protocol == Protocol.GRPC ? Protocol.HTTP : Protocol.GRPC;
    try (RealCollector collector = new RealCollector(folder, "")) {
      String err =
          Child.of(ExportToJaeger.class)
              .env(
                  "TLOG_OUTPUT",
                  "otlp?endpoint=" + collector.url(other) + "&protocol=" + protocol.setting())
              .run()
              .err();
      assertThat(err)
          .containsOnlyOnce(collector.url(other))
          .contains("OTEL_EXPORTER_OTLP_PROTOCOL=" + other.setting());
    }
  }
}
