package io.tlog.cli.demo;

import io.tlog.Id;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.SpanKind;
import io.tlog.Tlog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.SplittableRandom;

/**
 * Half an hour of a shop, with a deploy after twenty minutes. The new version loads a cart's items
 * one by one, and fails for one brand of card.
 */
public final class Incident {
  private static final int REQUESTS = 1800;
  private static final int BEFORE_DEPLOY = 1200;

  private final SplittableRandom random = new SplittableRandom(7);
  private final Instant start =
      Instant.now().truncatedTo(ChronoUnit.MINUTES).minusSeconds(REQUESTS);
  private final SimulatedClock clock = new SimulatedClock(start);

  private Incident() {}

  /** Writes it to a new file, in the format that the file's name stands for. */
  public static void write(Path file) throws IOException {
    if (Files.exists(file)) {
      throw new IllegalArgumentException(file + " is there already; name a new file");
    }
    Incident incident = new Incident();
    incident.serve(file, "1.4.2", 0, BEFORE_DEPLOY);
    incident.serve(file, "1.5.0", BEFORE_DEPLOY, REQUESTS);
  }

  private void serve(Path file, String version, int from, int to) throws IOException {
    try (RootLogger log =
        Tlog.builder()
            .output(file.toString())
            .labels("service", "shop", "version", version)
            .clock(clock)
            .idSource(() -> new Id(random.nextLong(), random.nextLong()))
            .build()) {
      for (int i = from; i < to; i++) {
        clock.set(start.plusSeconds(i));
        checkout(log, 10_000 + i, i >= BEFORE_DEPLOY);
      }
      if (!log.flush()) {
        throw new IOException("cannot write to " + file);
      }
    }
  }

  private void checkout(Logger log, int order, boolean deployed) {
    int items = 1 + random.nextInt(30);
    String brand = pick("visa", "visa", "visa", "mastercard", "mastercard", "amex");
    try (Span request =
        log.span("POST /checkout")
            .kind(SpanKind.SERVER)
            .put("order", order)
            .put("region", pick("eu", "us", "asia"))
            .put("client", pick("web", "ios", "android"))
            .start()) {
      work(3);
      request.run("SELECT cart", query -> work(4));
      for (int i = 0; i < (deployed ? items : 1); i++) {
        request.run("SELECT items", query -> work(6));
      }
      boolean declined = random.nextInt(100) < (deployed && brand.equals("amex") ? 85 : 1);
      Exception error =
          !declined
              ? null
              : new IllegalStateException(
                  deployed && brand.equals("amex")
                      ? "no route for card of order " + order
                      : "the gateway timed out");
      Span charge =
          request.start("charge_card", "card.brand", brand, "cents", 500 + random.nextInt(20_000));
      work(20);
      charge.finish("err", error);
      if (declined) {
        request.error("order {} was not paid", order);
        request.fail("payment failed");
      } else {
        request.info("order {} was placed", order);
      }
      request.set("http.response.status_code", declined ? 500 : 200);
    }
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private void work(double usualMillis) {
    clock.passMillis(usualMillis * Math.exp(0.3 * random.nextGaussian()));
  }
}
