package io.tlog.otlp;

import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.util.concurrent.CountDownLatch;

/** A program that records spans as its arguments say, and then ends in the way that they name. */
final class Producer {
  private Producer() {}

  static Child of(String destination, int spans, String ending) {
    return Child.of(Producer.class, spans, ending).env("TLOG_OUTPUT", destination);
  }

  public static void main(String[] arguments) throws InterruptedException {
    int spans = Integer.parseInt(arguments[0]);
    for (int i = 0; i < spans; i++) {
      Tlog.start("span", "i", i).close();
    }
    if (arguments[1].equals("halt") || arguments[1].equals("wait")) {
      Tlog.start("open").info("last words");
    }
    System.out.println("recorded");
    switch (arguments[1]) {
      case "exit" -> System.exit(0);
      case "halt" -> Runtime.getRuntime().halt(0);
      case "wait" -> new CountDownLatch(1).await();
      default -> {}
    }
  }
}
