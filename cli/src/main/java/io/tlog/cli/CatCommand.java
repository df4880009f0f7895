package io.tlog.cli;

import io.tlog.Sink;
import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.input.Progress;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "cat",
    description = "Prints or converts events. Several files are merged by time.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  tlog cat app.tlog --level warn --only logs --since 15m",
      "  tlog cat app.tlog --tail 20 --follow",
      "  tlog cat app.tlog.ez --where user=ann --format json",
      "  tlog cat logs/ -o report.html"
    })
final class CatCommand implements Callable<Integer> {
  @Mixin InputOptions input = new InputOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin Selection selection = new Selection();

  @Option(names = "--head", paramLabel = "N", description = "Only the first N events.")
  long head = Long.MAX_VALUE;

  @Option(names = "--tail", paramLabel = "N", description = "Only the last N events.")
  @Nullable Integer tail;

  @Option(
      names = {"-f", "--follow"},
      description = "Goes on as the files grow and rotate.")
  boolean follow;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (head < 0 || (tail != null && tail < 0)) {
      throw new IllegalArgumentException("--head and --tail take a count of 0 or more");
    }
    if (follow && output.isReport()) {
      throw new IllegalArgumentException("a report is written once, so it cannot follow");
    }
    Predicate<EventView> selected = selection.toPredicate();
    Inputs inputs = input.inputs();
    inputs.refuseAsOutput(output.file());
    try (EventSource events = follow ? inputs.follow(new Progress(), false) : inputs.merged();
        Sink sink = output.open()) {
      if (tail != null) {
        writeTail(events, selected, tail, sink);
      }
      do {
        copy(events, selected, sink);
      } while (head > 0 && events.awaitMore());
    }
    return inputs.wereWhole() ? 0 : 1;
  }

  private void copy(EventSource events, Predicate<EventView> selected, Sink sink)
      throws IOException {
    EventView event;
    while (head > 0 && (event = events.next()) != null) {
      if (selected.test(event)) {
        sink.write(event.bytes(), event.offset(), event.length());
        head--;
      }
    }
  }

  private void writeTail(EventSource events, Predicate<EventView> selected, int count, Sink sink)
      throws IOException {
    Queue<byte[]> last = new ArrayDeque<>();
    copy(
        events,
        selected,
        (event, offset, length) -> {
          last.add(Arrays.copyOfRange(event, offset, offset + length));
          if (last.size() > count) {
            last.remove();
          }
        });
    for (byte[] event : last) {
      sink.write(event, 0, event.length);
    }
  }
}
