package io.tlog.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Level;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.FullHeap;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/**
 * The chaos test's application. It records nested spans with logs, and takes orders on standard
 * input while they are open.
 *
 * <p>Every start, log and finish carries the next number, from 0 on. How many calls have returned
 * is kept in a mapped file, which outlives a kill. One thread records at a time.
 */
final class ChaosProducer {
  /** The field with the number of a start or a log. */
  static final String CALL = "call";

  /** The field with the number of a finish. */
  static final String FINISH = "finish";

  private static final PrintStream TO_TEST = System.out;

  /** Until when the console's reader does not read. */
  private static volatile long stalledUntil = System.nanoTime();

  private final MappedByteBuffer returned;
  private final BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
  private final Deque<Span> open = new ArrayDeque<>();
  private final CompletableFuture<Void> loopEnded = new CompletableFuture<>();
  private volatile boolean stopping;
  private int calls;

  private ChaosProducer(MappedByteBuffer returned) {
    this.returned = returned;
  }

  /** The arguments are the file for the count, and the milliseconds that a graceful stop takes. */
  public static void main(String[] arguments) throws IOException {
    System.setOut(
        new PrintStream(
            new OutputStream() {
              @Override
              public void write(int oneByte) {
                write(new byte[1], 0, 1);
              }

              @Override
              public void write(byte[] bytes, int offset, int length) {
                while (stalledUntil - System.nanoTime() > 0) {
                  LockSupport.parkNanos(10_000_000);
                }
              }
            }));
    ChaosProducer producer;
    try (FileChannel file = FileChannel.open(Path.of(arguments[0]), CREATE, READ, WRITE)) {
      producer = new ChaosProducer(file.map(FileChannel.MapMode.READ_WRITE, 0, Integer.BYTES));
    }
    long drainMillis = Long.parseLong(arguments[1]);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> producer.drain(drainMillis)));
    try {
      producer.work();
    } finally {
      producer.loopEnded.complete(null);
    }
  }

  private void work() throws IOException {
    start("process");
    TO_TEST.println("producing");
    while (true) {
      start("request");
      log();
      start("query");
      log();
      open.element().debug("held");
      Tlog.span("dull").newTrace().start().close();
      LockSupport.parkNanos(2_000_000);
      if (orders.ready()) {
        obey(orders.readLine().split(" ", 3));
      }
      if (stopping) {
        return;
      }
      finish();
      finish();
    }
  }

  /** An order is its number, a verb and an argument. */
  private void obey(String[] order) {
    switch (order[1]) {
      case "configure" -> Tlog.configure(order[2]);
      case "spike" -> spike(Duration.ofMillis(Long.parseLong(order[2])));
      case "storm" -> storm(Integer.parseInt(order[2]));
      case "stall" -> stalledUntil = System.nanoTime() + Long.parseLong(order[2]) * 1_000_000;
      case "hang" ->
          Tlog.gauge("hangs" + order[0], "").watch(() -> new CompletableFuture<Double>().join());
      case "settle" -> settle(Duration.ofSeconds(Long.parseLong(order[2])));
      default -> throw new IllegalArgumentException(order[1]);
    }
    TO_TEST.println("done " + order[0] + ".");
  }

  private void storm(int copies) {
    for (int i = 0; i < copies; i++) {
      Tlog.error("connection {} refused", i);
    }
  }

  /** Says which calls met the full heap, and how many of them counted their event as dropped. */
  private void spike(Duration time) {
    int first = calls;
    long droppedBefore = Tlog.counters().get("dropped");
    FullHeap.hold(time, this::log);
    long dropped = Tlog.counters().get("dropped") - droppedBefore;
    TO_TEST.printf("calls %d to %d dropped %d%n", first, calls, dropped);
  }

  private void settle(Duration patience) {
    stopping = true;
    stalledUntil = System.nanoTime();
    while (!open.isEmpty()) {
      finish();
    }
    Tlog.flush(); // A console that catches up may still drop lines.
    assertThat(Tlog.flush(patience)).as("flush, with %s", Tlog.counters()).isTrue();
    assertThat(Books.settled(Tlog.counters())).containsEntry("otlp.dropped", 0L);
  }

  /** Ends the open spans one by one over that time, and does not flush. */
  private void drain(long millis) {
    stopping = true;
    loopEnded.join();
    int spans = open.size();
    while (!open.isEmpty()) {
      LockSupport.parkNanos(millis * 1_000_000 / spans);
      log();
      finish();
    }
    TO_TEST.println("drained");
  }

  private void start(String name) {
    open.push(Tlog.start(name, CALL, calls));
    returned.putInt(0, ++calls);
  }

  /** This form of the call needs no memory on the caller's side. */
  private void log() {
    open.element().at(Level.INFO).put(CALL, calls).log("step");
    returned.putInt(0, ++calls);
  }

  private void finish() {
    open.pop().finish(FINISH, calls);
    returned.putInt(0, ++calls);
  }
}
