package io.tlog.otlp.internal.send;

import io.tlog.internal.support.Waits;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Exporter threads that are made on demand, and end when they have been idle a while. */
final class ExporterPool implements Executor {
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  /** Its monitor guards it. */
  private final Set<Thread> made = Collections.newSetFromMap(new WeakHashMap<>());

  private final ExecutorService pool;

  ExporterPool(String name) {
    pool =
        Executors.newCachedThreadPool(
            work -> {
              Thread thread = ExporterThread.of(name, work);
              synchronized (made) {
                made.add(thread);
              }
              return thread;
            });
  }

  @Override
  public void execute(Runnable work) {
    pool.execute(work);
  }

  /**
   * Interrupts the threads and waits for each, because a pool terminates before its last thread
   * does.
   */
  void stop() {
    pool.shutdownNow();
    List<Thread> threads;
    synchronized (made) {
      threads = List.copyOf(made);
    }
    long deadline = Waits.deadline(PATIENCE);
    threads.forEach(thread -> Waits.join(thread, deadline - System.nanoTime()));
  }
}
