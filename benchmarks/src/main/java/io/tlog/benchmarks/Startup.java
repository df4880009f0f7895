package io.tlog.benchmarks;

import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.exporter.otlp.trace.OtlpGrpcSpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * What a short program waits for: its first line on the console, and its exit when it exports. Each
 * side has only its own jars on the class path.
 */
final class Startup {
  private static final int PAIRS = 21;

  private Startup() {}

  static final class WithTlog {
    public static void main(String[] arguments) {
      long start = System.nanoTime();
      Tlog.logger("app").info("first line");
      System.out.println(System.nanoTime() - start);
    }
  }

  static final class WithLogback {
    public static void main(String[] arguments) {
      long start = System.nanoTime();
      LoggerFactory.getLogger("app").info("first line");
      System.out.println(System.nanoTime() - start);
    }
  }

  /** Prints when it began and when it recorded its last event, by a clock that processes share. */
  static final class ExportsWithTlog {
    public static void main(String[] arguments) {
      long start = System.nanoTime();
      Tlog.configure("otlp?endpoint=" + arguments[0] + "&protocol=" + arguments[1]);
      Tlog.logger("app").start("job").close();
      System.out.println(start);
      System.out.println(System.nanoTime());
    }
  }

  static final class ExportsWithSdk {
    public static void main(String[] arguments) {
      long start = System.nanoTime();
      SpanExporter exporter =
          arguments[1].equals("grpc")
              ? OtlpGrpcSpanExporter.builder().setEndpoint(arguments[0]).build()
              : OtlpHttpSpanExporter.builder().setEndpoint(arguments[0] + "/v1/traces").build();
      SdkTracerProvider sdk =
          SdkTracerProvider.builder()
              .addSpanProcessor(BatchSpanProcessor.builder(exporter).build())
              .build();
      Runtime.getRuntime().addShutdownHook(new Thread(sdk::close));
      sdk.get("app").spanBuilder("job").startSpan().end();
      System.out.println(start);
      System.out.println(System.nanoTime());
    }
  }

  private interface Timing {
    double[] millis(boolean ours) throws IOException, InterruptedException;
  }

  static void print() throws IOException, InterruptedException {
    Tables.heading("A new JVM", "tlog, ms", "Peer", "ms", "Time");
    compare(Startup::firstLine, "Logback", "from `main` to the first line");
    try (NullEndpoint endpoint = new NullEndpoint()) {
      for (String protocol : List.of("http/protobuf", "grpc")) {
        compare(
            ours -> exit(ours, endpoint, protocol),
            ServicePath.Side.SDK.title,
            "from the last event to the exit, " + protocol,
            "from `main` to the exit, " + protocol);
      }
    }
  }

  private static void compare(Timing timing, String peer, String... titles)
      throws IOException, InterruptedException {
    List<double[]> ours = new ArrayList<>();
    List<double[]> theirs = new ArrayList<>();
    for (int i = 0; i < PAIRS; i++) {
      ours.add(timing.millis(true));
      theirs.add(timing.millis(false));
    }
    for (int row = 0; row < titles.length; row++) {
      List<double[]> over = column(ours, row);
      List<double[]> under = column(theirs, row);
      Tables.row(
          titles[row],
          Figure.rounded(PairedRatio.median(over)),
          peer,
          Figure.rounded(PairedRatio.median(under)),
          PairedRatio.of(over, under));
    }
  }

  private static List<double[]> column(List<double[]> runs, int index) {
    return runs.stream().map(run -> new double[] {run[index]}).toList();
  }

  private static Child program(Class<?> main, String jars) {
    return Child.java("-cp", ClassPaths.matching(".*(classes|(" + jars + ").*)"), main.getName());
  }

  private static double[] firstLine(boolean ours) throws IOException, InterruptedException {
    Child child =
        (ours
                ? program(WithTlog.class, "tlog-core")
                : program(WithLogback.class, "logback-c|slf4j-api"))
            .run();
    child.awaitOutput("first line");
    return new double[] {Double.parseDouble(child.awaitOutput("(?m)^\\d+$").group()) / 1e6};
  }

  private static double[] exit(boolean ours, NullEndpoint endpoint, String protocol)
      throws IOException, InterruptedException {
    long requests = endpoint.requests.get();
    String sdk = "opentelemetry-(api|context|common|sdk)|";
    Child child =
        (ours
                ? program(ExportsWithTlog.class, sdk + "tlog-(core|ot)|/grpc/|netty|guava|perfmark")
                : program(ExportsWithSdk.class, sdk + "exporter-(common|otlp)|okhttp|okio|kotlin"))
            .arguments(endpoint.url(protocol.equals("grpc")), protocol)
            .run();
    long end = System.nanoTime();
    Work.check(1, endpoint.requests.get() - requests);
    long[] times = child.out().lines().mapToLong(Long::parseLong).toArray();
    return new double[] {(end - times[1]) / 1e6, (end - times[0]) / 1e6};
  }
}
