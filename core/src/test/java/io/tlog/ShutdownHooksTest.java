package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Child;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShutdownHooksTest {
  static final class Stops {
    public static void main(String[] arguments) {
      AtomicInteger events = new AtomicInteger();
      Tlog.configure(
          "",
          new Sink() {
            @Override
            public void write(byte[] event, int offset, int length) {
              events.incrementAndGet();
            }

            @Override
            public boolean flush(Duration timeout) {
              System.out.print(events);
              return true;
            }
          });
      for (int hook = Integer.parseInt(arguments[0]); hook > 0; hook--) {
        long pause = hook * 10_000_000L;
        Runtime.getRuntime()
            .addShutdownHook(
                new Thread(
                    () -> {
                      // A thread that a hook leaves running is no hook.
                      Executors.newSingleThreadExecutor().execute(() -> {});
                      LockSupport.parkNanos(pause);
                      Tlog.info("stopping");
                    }));
      }
      new Thread(new CompletableFuture<Void>()::join).start();
      System.exit(0);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 30})
  void sinkIsFlushedAfterAllHooksAndNoOtherThreadIsAwaited(int hooks) throws Exception {
    assertThat(Child.of(Stops.class, hooks).within(Duration.ofSeconds(30)).run().out())
        .isEqualTo("" + hooks);
  }
}
