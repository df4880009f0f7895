package io.tlog.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Starts Jaeger or the Collector, which are built if the cache lacks them. */
public final class GoBackends {
  private static @Nullable Path cache;

  private GoBackends() {}

  public static synchronized Child start(String name, Path folder, String configuration)
      throws IOException, InterruptedException {
    if (cache == null) {
      cache =
          Path.of(
              Child.command(Project.path("compat-tests/backends/build"))
                  .within(Duration.ofMinutes(20))
                  .run()
                  .out()
                  .strip());
    }
    Child child =
        Child.command(
                cache.resolve(name),
                "--config",
                Files.writeString(folder.resolve(name + ".yaml"), configuration))
            .start();
    child.awaitOutput("Everything is ready");
    return child;
  }
}
