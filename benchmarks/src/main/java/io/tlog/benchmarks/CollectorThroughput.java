package io.tlog.benchmarks;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MINUTES;

import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.exporter.otlp.trace.OtlpGrpcSpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Protocol;
import io.tlog.testing.RealCollector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * Spans a second into the real Collector over gRPC, with none lost. The Collector shares the
 * machine.
 */
final class CollectorThroughput {
  private static final int SPANS = 300_000;

  /** Enough for the compiler to finish, because its time counts as the process's. */
  private static final int WARM_UP = 10;

  private static final int ROUNDS = 8;

  private CollectorThroughput() {}

  static void print(Path scratch) throws IOException, InterruptedException {
    Map<String, List<String>> lines = new HashMap<>();
    for (String side : List.of("tlog", "sdk")) {
      try (RealCollector collector =
          new RealCollector(Files.createDirectory(scratch.resolve(side)), "")) {
        lines.put(
            side,
            Tables.jvm(CollectorThroughput.class, side, collector.url(Protocol.GRPC))
                .run()
                .out()
                .lines()
                .skip(WARM_UP)
                .toList());
        collector.stop();
        Work.check((long) SPANS * (WARM_UP + ROUNDS), collector.spanCount());
      }
    }
    BiFunction<String, Integer, Figure> figure =
        (side, column) -> Figure.ofColumn(requireNonNull(lines.get(side)), column);
    Tables.heading("To the Collector", "tlog", "OTel SDK", "Ratio");
    Tables.row(
        "thousand spans a second",
        figure.apply("tlog", 0),
        figure.apply("sdk", 0),
        figure.apply("tlog", 0).over(figure.apply("sdk", 0)));
    Tables.row(
        "CPU of the application, ns a span",
        figure.apply("tlog", 1),
        figure.apply("sdk", 1),
        figure.apply("tlog", 1).over(figure.apply("sdk", 1)));
  }

  public static void main(String[] arguments) {
    Peers.silenceLogback();
    Work work = new Work();
    if (arguments[0].equals("tlog")) {
      try (RootLogger root =
          Tlog.builder().output("otlp?block=10s&endpoint=" + arguments[1]).build()) {
        Logger log = root.named(Peers.NAME);
        rounds(() -> work.span(log).close(), root::flush);
      }
      return;
    }
    // The SDK cannot wait for room, so its queue must hold a whole round.
    try (SdkTracerProvider sdk =
        SdkTracerProvider.builder()
            .addSpanProcessor(
                BatchSpanProcessor.builder(
                        OtlpGrpcSpanExporter.builder().setEndpoint(arguments[1]).build())
                    .setMaxQueueSize(SPANS)
                    .setMaxExportBatchSize(4096)
                    .build())
            .build()) {
      Tracer tracer = sdk.get(Peers.NAME);
      rounds(() -> work.span(tracer).end(), () -> sdk.forceFlush().join(1, MINUTES));
    }
  }

  private static void rounds(Runnable span, Runnable flush) {
    for (int round = 0; round < WARM_UP + ROUNDS; round++) {
      long cpu = CpuProfiler.nanos();
      long start = System.nanoTime();
      for (int i = 0; i < SPANS; i++) {
        span.run();
      }
      flush.run();
      System.out.println(
          SPANS * 1e6 / (double) (System.nanoTime() - start)
              + " "
              + (CpuProfiler.nanos() - cpu) / SPANS);
    }
  }
}
