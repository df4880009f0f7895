package io.tlog.benchmarks;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.ScalarResult;

/**
 * The CPU time of the whole process for each operation, with background threads and the collector.
 */
public final class CpuProfiler implements InternalProfiler {
  private long before;

  /**
   * Like {@link #nanos}, which on Linux counts in steps of 10 ms, but exact. It leaves out threads
   * that have ended.
   */
  static long exactNanos() throws IOException {
    return exactNanos(ProcessHandle.current().pid(), null);
  }

  /** The same for any process. With a filter, only the threads whose names pass it count. */
  static long exactNanos(long pid, @Nullable Predicate<String> names) throws IOException {
    long sum = 0;
    try (Stream<Path> threads = Files.list(Path.of("/proc/" + pid + "/task"))) {
      for (Path thread : threads.toList()) {
        try {
          if (names == null || names.test(Files.readString(thread.resolve("comm")))) {
            sum += Long.parseLong(Files.readString(thread.resolve("schedstat")).split(" ", -1)[0]);
          }
        } catch (IOException e) { // It has just ended.
        }
      }
    }
    return sum;
  }

  static long nanos() {
    return ((com.sun.management.OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
        .getProcessCpuTime();
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    before = nanos();
  }

  @Override
  @SuppressWarnings("rawtypes") // JMH's signature.
  public Collection<? extends Result> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    return List.of(
        new ScalarResult(
            "cpu",
            (double) (nanos() - before) / result.getMetadata().getAllOps(),
            "ns/op",
            AggregationPolicy.AVG));
  }

  @Override
  public String getDescription() {
    return "CPU time of all threads";
  }
}
