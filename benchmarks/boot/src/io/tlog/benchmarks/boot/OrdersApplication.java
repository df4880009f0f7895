package io.tlog.benchmarks.boot;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.stream.LongStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** A service that does nothing but log twice, so that the rest of a request is the framework. */
@SpringBootApplication
@RestController
public class OrdersApplication {
  private static final Logger log = LoggerFactory.getLogger(OrdersApplication.class);

  public static void main(String[] arguments) {
    SpringApplication.run(OrdersApplication.class, arguments);
  }

  @GetMapping("/orders/{id}")
  String order(@PathVariable("id") int id) {
    log.info("order {} requested by {}", id, "ann");
    log.info("order {} has {} items", id, 3);
    return "ok";
  }

  /** Another process can read this one's CPU time, but not what it has allocated. */
  @GetMapping("/allocated")
  String allocated() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    return Long.toString(
        LongStream.of(threads.getThreadAllocatedBytes(threads.getAllThreadIds())).sum());
  }
}
