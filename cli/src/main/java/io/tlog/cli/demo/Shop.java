package io.tlog.cli.demo;

import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.jdk.TracingClient;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The storefront, which uses tlog alone and calls the payments service over HTTP. */
public final class Shop {
  private record Order(int id, List<String> items, long cents) {}

  private static final List<Order> ORDERS =
      List.of(
          new Order(1001, List.of("tea", "cup"), 1250),
          new Order(1002, List.of("kettle"), 4900),
          new Order(1003, List.of("samovar"), 89_000));
  private final Logger log;
  private final URI payments;
  private final TracingClient http;

  private Shop(Logger log, URI payments) {
    this.log = log;
    this.payments = payments;
    http =
        new TracingClient(
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build(), log);
  }

  /** Takes the orders with a sink for each service, and gives the ids of their traces. */
  public static List<String> run(Supplier<Sink> sinks) throws IOException, InterruptedException {
    List<String> traces = new ArrayList<>();
    try (RootLogger front = logger("storefront", sinks.get());
        RootLogger back = logger("payments", sinks.get())) {
      try (Payments payments = new Payments(back)) {
        Shop shop = new Shop(front.named("shop.Checkout"), payments.uri());
        for (Order order : ORDERS) {
          traces.add(shop.checkout(order));
        }
      }
      if (!front.flush()
          || !back.flush()
          || front.counters().getOrDefault("otlp.delivered", 0L) == 0) {
        throw new IOException("the backend did not accept the demo's traces");
      }
    }
    return traces;
  }

  /** Both services run at info, and hold their debug logs for the orders that fail. */
  private static RootLogger logger(String service, Sink sink) {
    return Tlog.builder()
        .sink(sink)
        .labels("service", service)
        .level(Level.INFO)
        .hold("debug")
        .build();
  }

  private String checkout(Order order) throws IOException, InterruptedException {
    try (Span span = log.start("checkout", "order", order.id, "items", order.items)) {
      span.debug("cart priced", "cents", order.cents);
      span.run(
          "reserve_stock",
          stock -> {
            stock.debug("looking in warehouse", "site", "north");
            Thread.sleep(4);
            stock.info("reserved", "count", order.items.size());
          });
      HttpRequest charge =
          HttpRequest.newBuilder(payments)
              .POST(HttpRequest.BodyPublishers.ofString(Long.toString(order.cents)))
              .build();
      boolean paid = http.send(charge, HttpResponse.BodyHandlers.discarding()).statusCode() == 200;
      log.counter("orders", "Orders taken").observe(1, "paid", paid);
      log.summary("order_value", "Value of an order").unit("{cent}").observe((double) order.cents);
      if (!paid) {
        span.warn("order not placed");
      }
      span.finish("paid", paid, "err", paid ? null : new IllegalStateException("payment refused"));
      return span.traceId();
    }
  }
}
