package io.tlog.compat;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.otlp.OtlpSink;
import io.tlog.testing.Protocol;
import io.tlog.testing.RealCollector;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Pattern;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** PEM files are replaced under a running exporter, against the Collector with mutual TLS. */
@ParameterizedClass
@EnumSource(Protocol.class)
class CertificateRotationIT {
  private final Protocol protocol;
  private final HeldCertificate oldAuthority = authority();
  private final HeldCertificate newAuthority = authority();
  @TempDir Path folder;

  CertificateRotationIT(Protocol protocol) {
    this.protocol = protocol;
  }

  @Test
  void refusedCertificateIsReplaced() throws Exception {
    trust("client", newAuthority);
    issue("client", oldAuthority);
    equipServer(newAuthority);
    try (StandardError err = new StandardError();
        RealCollector collector = collector();
        RootLogger log = logger(collector)) {
      record(log, "refused at first");
      await().atMost(60, SECONDS).until(() -> !err.notices().isEmpty());
      assertThat(log.counters()).containsEntry("otlp.delivered", 0L);

      issue("client", newAuthority);
      assertArrived(log, collector, "refused at first");
    }
  }

  @Test
  void newAuthorityIsTakenUpFileByFileAndEachCauseGetsALine() throws Exception {
    trust("client", oldAuthority);
    issue("client", oldAuthority);
    equipServer(oldAuthority);
    try (StandardError err = new StandardError();
        RealCollector collector = collector();
        RootLogger log = logger(collector)) {
      record(log, "before");
      assertThat(log.flush(Duration.ofSeconds(60))).isTrue();

      collector.stop();
      equipServer(newAuthority);
      collector.start();
      record(log, "in between");
      awaitNotice(log, err, 0, "PKIX|certification path");

      int printed = err.notices().size();
      trust("client", newAuthority);
      awaitNotice(log, err, printed, "certificate_required|bad_certificate|unknown_ca");
      assertThat(log.counters()).containsEntry("otlp.delivered", 2L);

      issue("client", newAuthority);
      record(log, "after");
      assertArrived(log, collector, "before", "in between", "after");
    }
  }

  @Test
  void halfWrittenFilesDoNotEndExport() throws Exception {
    trust("client", oldAuthority);
    issue("client", oldAuthority);
    equipServer(oldAuthority);
    try (RealCollector collector = collector();
        RootLogger log = logger(collector)) {
      record(log, "before");
      assertThat(log.flush(Duration.ofSeconds(60))).isTrue();

      Files.writeString(folder.resolve("client.key"), "-----BEGIN PRIVATE KEY-----\nMIIE");
      Files.delete(folder.resolve("client.pem"));
      // The fault lasts for several of the exporter's looks at the files.
      Thread.sleep(1500);
      record(log, "in between");
      log.flush(Duration.ofSeconds(1));

      // Only the files that come next can satisfy this Collector.
      collector.stop();
      equipServer(newAuthority);
      collector.start();
      trust("client", newAuthority);
      issue("client", newAuthority);
      record(log, "after");
      assertArrived(log, collector, "before", "in between", "after");
    }
  }

  private static HeldCertificate authority() {
    return new HeldCertificate.Builder().certificateAuthority(0).build();
  }

  private void trust(String who, HeldCertificate authority) throws IOException {
    Files.writeString(folder.resolve(who + "-ca.pem"), authority.certificatePem());
  }

  private void issue(String who, HeldCertificate authority) throws IOException {
    HeldCertificate held =
        new HeldCertificate.Builder()
            .addSubjectAlternativeName("127.0.0.1")
            .signedBy(authority)
            .rsa2048()
            .build();
    Files.writeString(folder.resolve(who + ".pem"), held.certificatePem());
    Files.writeString(folder.resolve(who + ".key"), held.privateKeyPkcs8Pem());
  }

  private void equipServer(HeldCertificate authority) throws IOException {
    trust("server", authority);
    issue("server", authority);
  }

  private RealCollector collector() throws IOException, InterruptedException {
    return new RealCollector(
        folder,
        "tls: {cert_file: '%1$s/server.pem', key_file: '%1$s/server.key', client_ca_file: '%1$s/server-ca.pem'}"
            .formatted(folder));
  }

  private RootLogger logger(RealCollector collector) {
    Map<String, String> variables =
        Map.of(
            "OTEL_EXPORTER_OTLP_ENDPOINT", collector.url(protocol),
            "OTEL_EXPORTER_OTLP_PROTOCOL", protocol.setting(),
            "OTEL_EXPORTER_OTLP_CERTIFICATE", folder.resolve("client-ca.pem").toString(),
            "OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE", folder.resolve("client.pem").toString(),
            "OTEL_EXPORTER_OTLP_CLIENT_KEY", folder.resolve("client.key").toString());
    return Tlog.builder().sink(OtlpSink.builder(variables).build()).build();
  }

  private static void record(RootLogger log, String name) {
    log.run(name, span -> span.info(name));
  }

  /** Flushes meanwhile, which keeps the pauses between attempts short. */
  private static void awaitNotice(RootLogger log, StandardError err, int skipped, String regex) {
    await()
        .atMost(60, SECONDS)
        .untilAsserted(
            () -> {
              log.flush(Duration.ofMillis(500));
              assertThat(err.notices().stream().skip(skipped))
                  .anyMatch(Pattern.compile(regex).asPredicate());
            });
  }

  private static void assertArrived(RootLogger log, RealCollector collector, String... names)
      throws IOException, InterruptedException {
    assertThat(log.flush(Duration.ofSeconds(60))).isTrue();
    assertThat(Books.settled(log.counters())).containsEntry("otlp.delivered", 2L * names.length);
    collector.stop();
    assertThat(collector.spans()).extracting(span -> span.getName()).containsOnly(names);
    assertThat(collector.logs())
        .extracting(line -> line.getBody().getStringValue())
        .containsOnly(names);
  }
}
