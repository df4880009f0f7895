package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.spi.CursorSink;
import io.tlog.testing.Child;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** In child JVMs, because it changes the process's logger. */
class AddSinkTest {
  /** Prints what it is given. */
  private record Printer(String name) implements Sink {
    @Override
    public void write(byte[] event, int offset, int length) {
      System.out.println(name + " " + Event.parse(event, offset, length).message());
    }

    @Override
    public boolean flush(Duration timeout) {
      System.out.println(name + " flushed");
      return true;
    }

    @Override
    public void close() {
      System.out.println(name + " closed");
    }
  }

  static final class Program {
    public static void main(String[] arguments) throws Exception {
      Sink sink = new Printer("added");
      AutoCloseable added = Tlog.addSink(sink);
      switch (arguments[0]) {
        case "configure" -> {
          Tlog.info("first");
          Tlog.configure("", new Printer("configured"));
          Tlog.info("second");
          added.close();
          added.close();
        }
        case "twice" -> {
          Tlog.configure("stderr", sink);
          Tlog.addSink(sink).close();
          Tlog.info("first");
          Tlog.configure("stderr");
        }
        case "unused" -> added.close();
        default -> Tlog.shutdown();
      }
      Tlog.info("last");
    }
  }

  @Test
  void sinkStandsBesideTheDestinationsAndOutlastsConfigure() throws Exception {
    Child child = Child.of(Program.class, "configure").run();
    assertThat(child.err()).hasLineCount(1).contains("first");
    assertThat(child.out().lines())
        .containsExactly(
            "added first",
            "configured second",
            "added second",
            "added flushed",
            "added closed",
            "configured last",
            "configured flushed");
  }

  @Test
  void sinkThatIsGivenTwiceGetsEachEventOnceAndIsFlushedAtTheExit() throws Exception {
    assertThat(Child.of(Program.class, "twice").run().out().lines())
        .containsExactly("added first", "added last", "added flushed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"unused", "shutdown"})
  void sinkIsClosedEvenIfItGotNoEvent(String ending) throws Exception {
    Child child = Child.of(Program.class, ending).run();
    assertThat(child.out().lines()).containsExactly("added flushed", "added closed");
    assertThat(child.err()).contains("last");
  }

  static final class AddsDuringACall {
    public static void main(String[] arguments) {
      Tlog.configure("discard");
      CursorSink sink =
          event ->
              System.out.println(
                  event.level()
                      + " "
                      + event.message()
                      + " "
                      + event.nextField()
                      + " "
                      + event.key());
      Loggable slow = () -> Tlog.addSink(sink) != null;
      Tlog.warn("paid", "cents", 7, "slow", slow);
    }
  }

  @Test
  void sinkGetsTheWholeRecordThoughNoOutputReadRecordsWhenItBegan() throws Exception {
    assertThat(Child.of(AddsDuringACall.class).run().out())
        .isEqualToIgnoringNewLines("WARN paid true cents");
  }
}
