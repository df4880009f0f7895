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
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Spans a second into the real Collector over gRPC, with none lost. The Collector shares the
 * machine.
 */
final class CollectorThroughput {
  private static final int SPANS = 300_000;

  /** Enough for the compiler to finish, because its time counts as the process's. */
  private static final int WARM_UP = 10;

  private static final int ROUNDS = 4;
  private static final int TURNS = 3;

  private CollectorThroughput() {}

  static void print(Path scratch) throws IOException, InterruptedException {
    Map<String, List<List<String>>> lines = new HashMap<>();
    for (int turn = 0; turn < TURNS; turn++) {
      for (String side : List.of("tlog", "sdk")) {
        try (RealCollector collector =
            new RealCollector(Files.createDirectory(scratch.resolve(side + turn)), "")) {
          lines
              .computeIfAbsent(side, unused -> new ArrayList<>())
              .add(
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
    }
    Tables.heading("To the Collector", "tlog", "OTel SDK", "Ratio");
    List<String> titles = List.of("thousand spans a second", "CPU of the application, ns a span");
    for (int column = 0; column < titles.size(); column++) {
      List<double[]> ours = PairedRatio.column(requireNonNull(lines.get("tlog")), column);
      List<double[]> peer = PairedRatio.column(requireNonNull(lines.get("sdk")), column);
      Tables.row(
          titles.get(column), Figure.median(ours), Figure.median(peer), PairedRatio.of(ours, peer));
    }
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
