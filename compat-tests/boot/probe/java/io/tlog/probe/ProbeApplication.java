package io.tlog.probe;

import io.micrometer.observation.ObservationRegistry;
import io.tlog.Event;
import io.tlog.Sink;
import io.tlog.Tlog;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;
import org.springframework.web.server.ResponseStatusException;

/** A service that does what a test asks of it, on either web stack. */
@SpringBootApplication
@RestController
public class ProbeApplication {
  private static final Logger log = LoggerFactory.getLogger(ProbeApplication.class);
  private final RestClient client;

  ProbeApplication(ObservationRegistry observations) {
    client =
        RestClient.builder()
            .requestFactory(new JdkClientHttpRequestFactory())
            .observationRegistry(observations)
            .build();
  }

  public static void main(String[] arguments) {
    SpringApplication.run(ProbeApplication.class, arguments);
  }

  @GetMapping("/call")
  String call(@RequestParam("port") int port) {
    return client.get().uri("http://127.0.0.1:{port}/echo", port).retrieve().body(String.class);
  }

  @GetMapping("/refuse/{status}")
  String refuse(@PathVariable("status") int status) {
    log.debug("about to refuse with {}", status);
    throw new ResponseStatusException(HttpStatusCode.valueOf(status));
  }

  @GetMapping("/broken")
  String broken() {
    log.debug("about to break");
    throw new IllegalStateException("out of tea");
  }

  @GetMapping("/talk/{logger}")
  String talk(@PathVariable("logger") String name) {
    Logger logger = LoggerFactory.getLogger(name);
    logger.atInfo().addKeyValue("pin", 4711).log("talking");
    return logger.isDebugEnabled() ? "debug" : logger.isInfoEnabled() ? "info" : "quiet";
  }

  @Bean
  @Lazy
  @ConditionalOnProperty("probe.sink")
  static Sink printing() {
    return (bytes, offset, length) ->
        System.out.println("the bean got " + Event.parse(bytes, offset, length).message());
  }

  @Bean
  @ConditionalOnProperty("probe.configure")
  static ApplicationRunner configuring() {
    return arguments -> Tlog.configure("stdout", (bytes, offset, length) -> {});
  }
}
