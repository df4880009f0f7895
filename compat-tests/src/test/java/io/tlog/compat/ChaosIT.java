package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import io.tlog.testing.RealCollector;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills the producer at random moments, and restarts the Collector under it. {@code
 * -Dchaos.kills=50} is the long form.
 */
class ChaosIT {
  /** Counts its returned calls in a mapped file, which outlives a kill. */
  static final class Producer {
    public static void main(String[] arguments) throws IOException {
      try (FileChannel file =
          FileChannel.open(
              Path.of(arguments[1]),
              StandardOpenOption.CREATE,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE)) {
        MappedByteBuffer returned = file.map(FileChannel.MapMode.READ_WRITE, 0, 8);
        for (int i = 0; ; i++) {
          try (Span span = Tlog.start(arguments[0] + "/" + i)) {
            returned.putInt(0, i + 1);
            span.info(arguments[0] + "/" + i);
            returned.putInt(4, i + 1);
            LockSupport.parkNanos(100_000);
          }
          if (i == 0) {
            System.out.println("producing");
          }
        }
      }
    }
  }

  @Test
  void everyEventWhoseCallReturnedArrives(@TempDir Path folder) throws Exception {
    Random random = new Random(20);
    int kills = Integer.getInteger("chaos.kills", 6);
    Set<String> missing = new HashSet<>();
    try (RealCollector collector = new RealCollector(folder, "")) {
      Function<Protocol, String> output =
          protocol ->
              "otlp?endpoint="
                  + collector.url(protocol)
                  + "&protocol="
                  + protocol.setting()
                  + "&spool="
                  + folder.resolve("spool");
      for (int run = 0; run < kills; run++) {
        Path counts = folder.resolve("returned" + run);
        try (Child producer =
            Child.of(Producer.class, run, counts)
                .env(
                    "TLOG_OUTPUT",
                    output.apply(random.nextBoolean() ? Protocol.GRPC : Protocol.HTTP))
                .start()) {
          producer.awaitOutput("producing");
          // These pauses are the random moments, and wait for nothing.
          Thread.sleep(random.nextInt(2000));
          if (random.nextBoolean()) {
            collector.stop();
            collector.start();
            Thread.sleep(random.nextInt(1000));
          }
        }
        ByteBuffer returned = ByteBuffer.wrap(Files.readAllBytes(counts));
        for (String kind : List.of("span ", "log ")) {
          for (int i = returned.getInt() - 1; i >= 0; i--) {
            missing.add(kind + run + "/" + i);
          }
        }
      }
      Tlog.builder().output(output.apply(Protocol.GRPC)).build().close();
      collector.stop();
      List<String> arrived =
          Stream.concat(
                  collector.spans().stream().map(span -> "span " + span.getName()),
                  collector.logs().stream().map(log -> "log " + log.getBody().getStringValue()))
              .toList();
      int expected = missing.size();
      arrived.forEach(missing::remove);
      System.out.println(
          kills
              + " kills, "
              + expected
              + " events, "
              + missing.size()
              + " missing, "
              + (arrived.size() - new HashSet<>(arrived).size())
              + " repeats");

      assertThat(expected).isGreaterThan(1000);
      assertThat(missing.stream().limit(20)).isEmpty();
    }
  }
}
