package io.tlog.compat;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.sun.net.httpserver.HttpServer;
import io.opentelemetry.api.GlobalOpenTelemetry;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.jdk.TlogHandler;
import io.tlog.otel.OtelBridge;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.slf4j.LoggerFactory;

/**
 * A service for the Java agent to instrument. It serves one request to itself, and prints the
 * trace's id.
 */
final class AgentService {
  private AgentService() {}

  public static void main(String[] arguments) throws Exception {
    OtelBridge.install(GlobalOpenTelemetry.get());
    TlogHandler.install();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    CompletableFuture<String> trace = new CompletableFuture<>();
    server.createContext(
        "/order",
        exchange -> {
          try (exchange;
              Connection db = DriverManager.getConnection("jdbc:h2:mem:shop");
              Statement query = db.createStatement()) {
            try (Span span =
                Tlog.start("load_order", "lines", List.of(Map.of("n", 1)), "note", null)) {
              span.info("through tlog");
              LoggerFactory.getLogger("legacy").info("through slf4j");
              java.util.logging.Logger.getLogger("older").info("through jul");
              Tlog.counter("orders", "").observe(2);
              query.execute("SELECT 1");
              trace.complete(span.traceId());
            }
            exchange.sendResponseHeaders(204, -1);
          } catch (SQLException e) {
            throw new IOException(e);
          }
        });
    server.start();
    URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/order")
        .toURL()
        .openStream()
        .close();
    server.stop(1);
    Tlog.flush();
    System.out.println(trace.get(10, SECONDS));
  }

  static Child underAgent() {
    return Child.of(AgentService.class)
        .jvm(agent())
        .env("OTEL_SERVICE_NAME", "shop")
        .env("OTEL_LOGS_EXPORTER", "none")
        .env("OTEL_METRICS_EXPORTER", "none");
  }

  static String agent() {
    return "-javaagent:"
        + Project.path("compat-tests/target/dependency/opentelemetry-javaagent.jar");
  }

  static String extension() {
    return "-Dotel.javaagent.extensions="
        + Project.path("agent-extension/target/tlog-agent-extension.jar");
  }
}
