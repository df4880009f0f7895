package io.tlog.logback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.sentry.Sentry;
import io.tlog.Tlog;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.zip.GZIPInputStream;
import nl.altindag.log.LogCaptor;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;

/** What breaks when Logback is replaced works beside it. */
class OtherLibrariesTest extends WithLogback {
  @Test
  void sentryGetsErrorsOfBothApisWithHeldLogsAsBreadcrumbs() throws Exception {
    List<String> received = new CopyOnWriteArrayList<>();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            received.add(
                new String(new GZIPInputStream(exchange.getRequestBody()).readAllBytes(), UTF_8));
            exchange.sendResponseHeaders(200, -1);
          }
        });
    server.start();
    try {
      configure(
          "%m",
          """
          <appender name="SENTRY" class="io.sentry.logback.SentryAppender">
            <options><dsn>http://key@127.0.0.1:%d/1</dsn><attachServerName>false</attachServerName></options>
            <minimumBreadcrumbLevel>DEBUG</minimumBreadcrumbLevel>
          </appender>
          <root><appender-ref ref="SENTRY"/></root>
          """
              .formatted(server.getAddress().getPort()));
      Tlog.setHold("debug");
      String trace =
          TLOG.call(
              "request",
              span -> {
                SLF4J.debug("card read", new IOException("retried"));
                SLF4J.error("theirs failed", new IllegalStateException("declined"));
                TLOG.error("ours failed", new ArithmeticException("overflow"));
                return span.traceId();
              });
      Sentry.flush(10_000);

      assertThat(received)
          .filteredOn(envelope -> envelope.contains("\"type\":\"event\""))
          .satisfiesExactly(
              theirs ->
                  assertThat(theirs)
                      .contains(
                          "theirs failed",
                          "\"type\":\"IllegalStateException\"",
                          "card read",
                          trace),
              ours ->
                  assertThat(ours)
                      .contains("ours failed", "\"type\":\"ArithmeticException\"", trace));
    } finally {
      Sentry.close();
      server.stop(0);
    }
  }

  @Test
  void logCaptorSeesBothApisAndSetsTheirLevel() throws Exception {
    configure("%m", "");
    try (LogCaptor captor = LogCaptor.forName("shop.Orders")) {
      captor.setLogLevelToDebug();
      SLF4J.debug("theirs {}", 1);
      TLOG.debug("ours", "n", 2);

      assertThat(captor.getDebugLogs()).containsExactly("theirs 1", "ours");
      assertThat(captor.getLogEvents().get(1).getKeyValuePairs())
          .containsExactly(Map.entry("n", 2L));
    }
    assertThat(messages()).containsExactly("theirs 1", "ours");
  }

  @Test
  void siftingAppenderSortsLiveAndHeldLogsByTheirOwnMdc() throws Exception {
    configure(
        "%m",
        """
        <appender name="SIFT" class="ch.qos.logback.classic.sift.SiftingAppender">
          <discriminator><key>tenant</key><defaultValue>none</defaultValue></discriminator>
          <sift>
            <appender name="FILE-${tenant}" class="ch.qos.logback.core.FileAppender">
              <file>FOLDER/${tenant}.log</file><encoder><pattern>%m%n</pattern></encoder>
            </appender>
          </sift>
        </appender>
        <root><appender-ref ref="SIFT"/></root>
        """);
    Tlog.setHold("debug");

    TLOG.run(
        "request",
        span -> {
          MDC.put("tenant", "tea");
          SLF4J.debug("held");
          TLOG.info("ours");
          MDC.put("tenant", "cups");
          SLF4J.error("failed");
        });

    assertThat(lines("tea.log")).containsExactly("ours", "held");
    assertThat(lines("cups.log")).containsExactly("failed");
  }
}
