package io.tlog.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Filter;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import io.tlog.cli.otlp.HttpReceiver;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the live view on the loopback address. */
public final class PageServer implements Closeable {
  /**
   * Refuses other host names. A web site could otherwise point its own name at this machine, and
   * have its visitor's browser read the logs.
   */
  public static final Filter LOCAL_ONLY =
      new Filter() {
        @Override
        public void doFilter(HttpExchange exchange, Chain chain) throws IOException {
          List<String> hosts = exchange.getRequestHeaders().getOrDefault("Host", List.of());
          if (hosts.size() == 1
              && hosts.get(0).matches("(?i)(localhost|127\\.0\\.0\\.1|\\[::1\\])(:\\d+)?")) {
            chain.doFilter(exchange);
          } else {
            refuse(exchange, 403, "tlog ui answers only to the names localhost and 127.0.0.1");
          }
        }

        @Override
        public String description() {
          return "refuses other host names";
        }
      };

  private final ExecutorService threads = Executors.newFixedThreadPool(8);
  private final HttpServer server;
  private final RowWindow window;
  private final byte[] page;

  public PageServer(int port, RowWindow window) throws IOException {
    this.window = window;
    Page parts = Page.load(true);
    page = (parts.beforeRows() + parts.afterRows()).getBytes(UTF_8);
    server =
        HttpReceiver.listen(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port));
    server.setExecutor(threads);
    add("/", this::serve);
    server.start();
  }

  /** Serves something else under this path. */
  public void add(String path, HttpHandler handler) {
    server.createContext(path, handler).getFilters().add(LOCAL_ONLY);
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/";
  }

  private void serve(HttpExchange exchange) throws IOException {
    Matcher rows =
        Pattern.compile("/rows\\?from=(\\d{1,18})").matcher(exchange.getRequestURI().toString());
    if (!exchange.getRequestMethod().equals("GET")) {
      exchange.getResponseHeaders().set("Allow", "GET");
      refuse(exchange, 405, "the method is GET");
    } else if (rows.matches()) {
      answer(exchange, 200, "application/json", window.since(Long.parseLong(rows.group(1))));
    } else if (exchange.getRequestURI().getPath().equals("/")) {
      answer(exchange, 200, "text/html", page);
    } else {
      refuse(exchange, 404, "the page is at /");
    }
  }

  private static void refuse(HttpExchange exchange, int status, String why) throws IOException {
    answer(exchange, status, "text/plain", (why + "\n").getBytes(UTF_8));
  }

  private static void answer(HttpExchange exchange, int status, String type, byte[] body)
      throws IOException {
    try (exchange) {
      Map.of(
              "Content-Type",
              type + "; charset=utf-8",
              "Cache-Control",
              "no-store",
              "X-Content-Type-Options",
              "nosniff",
              "X-Frame-Options",
              "DENY",
              "Cross-Origin-Resource-Policy",
              "same-origin")
          .forEach(exchange.getResponseHeaders()::set);
      boolean head = exchange.getRequestMethod().equals("HEAD");
      exchange.sendResponseHeaders(status, head ? -1 : body.length);
      exchange.getResponseBody().write(body, 0, head ? 0 : body.length);
    }
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdown();
  }
}
