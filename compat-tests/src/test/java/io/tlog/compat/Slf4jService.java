package io.tlog.compat;

import static java.util.concurrent.TimeUnit.MINUTES;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * A service that knows SLF4J and neither tlog nor OpenTelemetry. Its first logs come from several
 * requests at once, each in a span of the agent's.
 */
final class Slf4jService {
  static final int REQUESTS = 4;

  private static final Logger LOG = LoggerFactory.getLogger("shop.orders");

  private Slf4jService() {}

  /** Does what jul-to-slf4j does. */
  private static final class ToSlf4j extends Handler {
    @Override
    public void publish(LogRecord record) {
      LoggerFactory.getLogger(record.getLoggerName()).info(record.getMessage());
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
  }

  public static void main(String[] arguments) throws Exception {
    java.util.logging.Logger older = java.util.logging.Logger.getLogger("shop.older");
    older.setUseParentHandlers(false);
    older.addHandler(new ToSlf4j());
    Exception declined = new IllegalStateException("declined", new IOException("timed out"));
    Phaser together = new Phaser(REQUESTS);
    ExecutorService threads = Executors.newCachedThreadPool();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setExecutor(threads);
    server.createContext(
        "/order",
        exchange -> {
          try (exchange) {
            together.arriveAndAwaitAdvance();
            LOG.info("order {} of {}", 7, "ann");
            LOG.trace("below the level");
            LOG.debug("the MDC's trace id is {}", MDC.get("trace_id"));
            LoggerFactory.getLogger("shop.stock").warn("running low");
            LOG.error("payment failed", declined);
            older.info("through jul");
            exchange.sendResponseHeaders(204, -1);
          }
        });
    server.start();
    URI order = URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/order");
    Callable<Integer> request = () -> order.toURL().openConnection().getContentLength();
    for (Future<Integer> answer : threads.invokeAll(Collections.nCopies(REQUESTS, request))) {
      answer.get();
    }
    server.stop(0);
    threads.shutdown();
    if (threads.awaitTermination(1, MINUTES)) {
      LOG.info("stopped");
    }
  }
}
