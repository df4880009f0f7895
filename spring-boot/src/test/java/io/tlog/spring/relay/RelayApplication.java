package io.tlog.spring.relay;

import io.tlog.Span;
import io.tlog.Tlog;
import jakarta.servlet.http.HttpServletRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;

/**
 * A service that calls itself from a span of tlog's. The compat tests also build it beside each
 * tracer.
 */
@SpringBootApplication
@RestController
public class RelayApplication {
  private static final Logger log = LoggerFactory.getLogger(RelayApplication.class);

  private final RestClient client;

  RelayApplication(RestClient.Builder clients) {
    client = clients.build();
  }

  public static void main(String[] arguments) {
    SpringApplication.run(RelayApplication.class, arguments);
  }

  @GetMapping("/orders/{id}")
  String order(HttpServletRequest request) {
    try (Span span = Tlog.start("load_order")) {
      log.info("asking the stock");
      return client
          .get()
          .uri("http://127.0.0.1:{port}/stock?key=hunter2", request.getLocalPort())
          .retrieve()
          .body(String.class);
    }
  }

  @GetMapping("/stock")
  String stock(@RequestHeader(name = "baggage", defaultValue = "") String baggage) {
    log.debug("counting");
    log.info("{} in stock", 3);
    return baggage;
  }

  @GetMapping("/broken")
  String broken() {
    log.debug("about to break");
    throw new IllegalStateException("out of tea");
  }
}
