package io.tlog.otel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextStorage;
import io.opentelemetry.context.Scope;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import org.junit.jupiter.api.Test;

/** A child JVM, because a context storage can be wrapped only before its first use. */
class FailingScopeTest {
  private static final class FailingStorage implements ContextStorage {
    static boolean fails;
    private final ContextStorage real;

    FailingStorage(ContextStorage real) {
      this.real = real;
    }

    @Override
    public Scope attach(Context context) {
      if (fails) {
        throw new StackOverflowError();
      }
      return real.attach(context);
    }

    @Override
    public Context current() {
      return real.current();
    }
  }

  static final class Program {
    public static void main(String[] arguments) {
      ContextStorage.addWrapper(FailingStorage::new);
      try (RootLogger log = Tlog.builder().output("discard").build();
          Host host = new Host(log)) {
        OtelBridge.install(host.sdk, LogsMode.BOTH, log);
        try (Span outer = log.start("outer")) {
          FailingStorage.fails = true;
          log.start("inner").close();
          assertThatThrownBy(outer::attach).isInstanceOf(StackOverflowError.class);
          FailingStorage.fails = false;
        }
        System.out.println("at the root: " + (Context.current() == Context.root()));
      }
    }
  }

  @Test
  void scopeThatCannotOpenLetsThoseAroundItClose() throws Exception {
    assertThat(Child.of(Program.class).run().out()).contains("at the root: true");
  }
}
