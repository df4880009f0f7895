package io.tlog.benchmarks;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;

import io.tlog.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One side's Boot application while it runs. Its client and its endpoint are in this process. */
final class BootJvm implements AutoCloseable {
  private static final Pattern STARTED =
      Pattern.compile("(?s)Tomcat started on port (\\d+) .*Started OrdersApplication");
  private static final int AT_ONCE = 256;

  /** The exporters send batches of 512, so each round holds a whole number of them. */
  static final int REQUESTS = 16 * AT_ONCE;

  /** What the process has used so far. The JIT compiler's time is not part of {@code nanos}. */
  record Usage(long nanos, long compilerNanos, long bytes) {
    Usage since(Usage earlier) {
      return new Usage(
          nanos - earlier.nanos, compilerNanos - earlier.compilerNanos, bytes - earlier.bytes);
    }
  }

  final BootSide side;
  private final CountingEndpoint endpoint = new CountingEndpoint();
  private final Path console;
  private final Child child;
  private @Nullable PipelinedClient client;
  private long requests;

  BootJvm(BootSide side, Path folder) throws IOException {
    this.side = side;
    console = Files.createFile(folder.resolve("console.log"));
    child = side.jvm(endpoint.url()).in(folder).after("exec >console.log").start();
  }

  private PipelinedClient client() throws IOException, InterruptedException {
    long deadline = System.nanoTime() + MINUTES.toNanos(3);
    while (client == null) {
      Matcher started = STARTED.matcher(Files.readString(console));
      if (started.find()) {
        client = new PipelinedClient(Integer.parseInt(started.group(1)));
      } else if (child.process().waitFor(100, MILLISECONDS) || System.nanoTime() > deadline) {
        throw new IOException(side + " did not start: " + Files.readString(console) + child.err());
      }
    }
    return client;
  }

  void round() throws IOException, InterruptedException {
    awaitExport(requests - 2 * REQUESTS);
    for (int sent = 0; sent < REQUESTS; sent += AT_ONCE) {
      client().get("/orders/1234", AT_ONCE);
    }
    requests += REQUESTS;
  }

  /** On a slow machine an exporter falls further behind in each round, until its queue is full. */
  private void awaitExport(long sent) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + MINUTES.toNanos(1);
    while (side != BootSide.PLAIN
        && (endpoint.spans.get() < sent || endpoint.logs.get() < 2 * sent)) {
      if (child.process().waitFor(10, MILLISECONDS) || System.nanoTime() > deadline) {
        throw new IOException(side + " has lost spans or logs: " + child.err());
      }
    }
  }

  Usage usage() throws IOException, InterruptedException {
    long bytes = Long.parseLong(client().get("/allocated", 1));
    long pid = child.process().pid();
    return new Usage(
        CpuProfiler.exactNanos(pid, name -> !name.contains("CompilerThre")),
        CpuProfiler.exactNanos(pid, name -> name.contains("CompilerThre")),
        bytes);
  }

  /** Ends it, fails unless each line, span and log arrived, and returns how many metrics did. */
  int finish() throws IOException, InterruptedException {
    client().close();
    child.terminate();
    System.err.print(child.err());
    try (Stream<String> lines = Files.lines(console)) {
      Work.check(2 * requests, lines.filter(line -> line.contains(" : order ")).count());
    }
    if (side != BootSide.PLAIN) {
      Work.check(requests, endpoint.spans.get());
      Work.check(2 * requests, endpoint.logs.get());
    }
    return endpoint.metrics.size();
  }

  @Override
  public void close() throws IOException {
    child.close();
    endpoint.close();
    if (client != null) {
      client.close();
    }
    Files.delete(console);
  }
}
