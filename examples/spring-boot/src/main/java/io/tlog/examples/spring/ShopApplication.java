package io.tlog.examples.spring;

import io.opentelemetry.api.OpenTelemetry;
import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.jdk.TlogHandler;
import io.tlog.otel.OtelBridge;
import org.slf4j.LoggerFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** The OpenTelemetry starter traces the requests, and tlog joins in. */
@SpringBootApplication
@RestController
public class ShopApplication {
  private static final Logger log = Tlog.logger(ShopApplication.class);
  private static final org.slf4j.Logger legacy = LoggerFactory.getLogger("legacy.Stock");

  public static void main(String[] arguments) {
    // Boot would otherwise set up java.util.logging, which Tomcat uses, in its own way.
    System.setProperty("org.springframework.boot.logging.LoggingSystem", "none");
    TlogHandler.install();
    SpringApplication.run(ShopApplication.class, arguments);
  }

  @Bean
  OtelBridge tlogBridge(OpenTelemetry openTelemetry) {
    return OtelBridge.install(openTelemetry);
  }

  @GetMapping("/orders/{id}")
  String order(@PathVariable("id") int id) {
    try (Span span = log.start("load_order", "id", id)) {
      span.info("loaded");
      legacy.info("{} in stock", 3);
      return span.traceId();
    }
  }
}
