package io.tlog.benchmarks;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.sun.net.httpserver.HttpServer;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.LongStream;

/**
 * The CPU time of the whole process for each call, on the paths that services run. Each side has a
 * JVM of its own, and they take turns. The endpoint is in this process, so its work does not count.
 */
final class ServicesTable {
  private static final Duration MEASURED = Duration.ofMillis(1500);

  /** One side, ready to be measured. */
  interface Subject {
    /** Makes the calls, and returns when they have left the process. */
    void round(int calls) throws Exception;

    /** Ends it, and returns how many calls arrived. */
    long arrived() throws Exception;
  }

  private ServicesTable() {}

  static void print(List<ServicePath> paths, int turns, Path scratch)
      throws IOException, InterruptedException {
    HttpServer endpoint =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    endpoint.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
            exchange.getResponseHeaders().set("Content-Type", "application/x-protobuf");
            exchange.sendResponseHeaders(200, -1);
          }
        });
    endpoint.start();
    Map<List<Enum<?>>, List<String>> samples = new LinkedHashMap<>();
    for (ServicePath path : paths) {
      samples.put(List.of(path, ServicePath.Side.TLOG), new ArrayList<>());
      path.peers.forEach(peer -> samples.put(List.of(path.forPeers(), peer), new ArrayList<>()));
    }
    try {
      for (int turn = 0; turn < turns; turn++) {
        for (Map.Entry<List<Enum<?>>, List<String>> each : samples.entrySet()) {
          each.getValue()
              .add(
                  sample(
                      each.getKey(),
                      "http://127.0.0.1:" + endpoint.getAddress().getPort(),
                      scratch));
        }
      }
    } finally {
      endpoint.stop(0);
    }
    Tables.heading("Path", "tlog, ns", "B", "Fastest peer", "ns", "B", "Speed", "Other peers, ns");
    for (ServicePath path : paths) {
      List<String> ours = requireNonNull(samples.get(List.of(path, ServicePath.Side.TLOG)));
      Function<ServicePath.Side, List<String>> theirs =
          peer -> requireNonNull(samples.get(List.of(path.forPeers(), peer)));
      List<ServicePath.Side> peers =
          path.peers.stream()
              .sorted(
                  Comparator.comparingDouble(peer -> Figure.ofColumn(theirs.apply(peer), 0).mean()))
              .toList();
      List<String> fastest = theirs.apply(peers.get(0));
      Tables.row(
          path.title,
          Figure.ofColumn(ours, 0),
          Math.round(Figure.ofColumn(ours, 1).mean()),
          peers.get(0).title,
          Figure.ofColumn(fastest, 0),
          Math.round(Figure.ofColumn(fastest, 1).mean()),
          Figure.ofColumn(fastest, 0).over(Figure.ofColumn(ours, 0)),
          peers.stream()
              .skip(1)
              .map(peer -> peer.title + " " + Figure.ofColumn(theirs.apply(peer), 0))
              .collect(joining("; ")));
    }
  }

  private static String sample(List<Enum<?>> pathAndSide, String endpoint, Path scratch)
      throws IOException, InterruptedException {
    // The other benchmarks need Logback to be SLF4J's only provider, so ours is added just here.
    String ours =
        pathAndSide.get(1) == ServicePath.Side.TLOG
            ? File.pathSeparator + Project.path("slf4j/target/classes")
            : "";
    Child child =
        Child.java(
                "-Xms1g",
                "-Xmx1g",
                "-cp",
                System.getProperty("java.class.path") + ours,
                ServicesTable.class.getName(),
                pathAndSide.get(0),
                pathAndSide.get(1),
                endpoint,
                scratch)
            .within(Duration.ofMinutes(10));
    (pathAndSide.get(0) == ServicePath.CONSOLE ? child.after("exec >/dev/null 2>&1") : child).run();
    return Files.readString(scratch.resolve("sample"));
  }

  public static void main(String[] arguments) throws Exception {
    ServicePath path = ServicePath.valueOf(arguments[0]);
    ServicePath.Side side = ServicePath.Side.valueOf(arguments[1]);
    Path scratch = Path.of(arguments[3]);
    Subject subject =
        path.forPeers() == ServicePath.SPAN
            ? TracingSides.open(path, side, arguments[2])
            : new LoggingSides(path, side, scratch.resolve("service.json"));
    // An exporter has much more code to compile.
    long warmUp =
        run(
            subject,
            path,
            Duration.ofSeconds(
                path.forPeers() == ServicePath.SPAN ? 9 : path == ServicePath.OFF ? 1 : 3));
    long cpu = CpuProfiler.nanos();
    long bytes = allocated();
    long calls = run(subject, path, MEASURED);
    Files.writeString(
        scratch.resolve("sample"),
        (CpuProfiler.nanos() - cpu) / (double) calls
            + " "
            + (allocated() - bytes) / (double) calls);
    Work.check(warmUp + calls, subject.arrived());
    System.exit(0);
  }

  /** Returns how many calls it made, in whole rounds. */
  private static long run(Subject subject, ServicePath path, Duration least) throws Exception {
    long calls = 0;
    for (long start = System.nanoTime();
        System.nanoTime() - start < least.toNanos();
        calls += path.calls) {
      subject.round(path.calls);
    }
    return calls;
  }

  private static long allocated() {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    return LongStream.of(threads.getThreadAllocatedBytes(threads.getAllThreadIds())).sum();
  }
}
