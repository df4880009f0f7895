package io.tlog.examples;

import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.Tlog;
import java.util.List;

/** tlog alone. Run it with {@code TLOG_OUTPUT=stderr,otlp} beside a Jaeger on its usual port. */
public final class ExportToJaeger {
  private static final Logger log = Tlog.logger(ExportToJaeger.class);

  private ExportToJaeger() {}

  public static void main(String[] arguments) {
    Tlog.setLabels("service", "checkout");
    try (Span span = log.start("checkout", "cart", 42)) {
      span.info("validated", "items", List.of("tea", "cup"));
      log.counter("orders", "Orders placed").observe(1, "region", "eu");
    }
  }
}
