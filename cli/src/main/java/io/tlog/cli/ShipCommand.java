package io.tlog.cli;

import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.Selection;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.LogsMode;
import io.tlog.otlp.internal.config.ExportSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "ship",
    description = "Sends files to an OTLP endpoint. It fails unless all was delivered.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  tlog ship app.tlog --endpoint http://localhost:4317 --traces-only",
      "  tlog ship /var/log/shop --follow --state /var/lib/shop/ship.state"
    })
final class ShipCommand implements Callable<Integer> {
  private static final long CHECKPOINT_NANOS = 250_000_000;
  @Mixin InputOptions input = new InputOptions();
  @Mixin EndpointOptions endpoint = new EndpointOptions();
  @Mixin Selection selection = new Selection();

  @Option(
      names = {"-f", "--follow"},
      description = "Keeps reading as files grow, rotate and appear.")
  boolean follow;

  @Option(
      names = "--state",
      paramLabel = "FILE",
      description =
          "Remembers what was read, so that the next run resumes. The directory FILE.spool keeps what is not yet delivered, and FILE.spool/rejected what the backend rejected.")
  @Nullable Path state;

  @Option(
      names = "--traces-only",
      description =
          "For Jaeger: sends spans, with their logs as span events, and leaves out the rest. Logs from OpenTelemetry may come before or after their span.")
  boolean tracesOnly;

  @Option(
      names = "--wait",
      paramLabel = "DURATION",
      description =
          "How long a backend may accept nothing before ship gives up; 15s by default. With --follow it waits forever.")
  String patience = "15s";

  /**
   * Set while an event that an earlier run took goes through the selection, which needs its spans'
   * starts.
   */
  private boolean recalling;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Inputs inputs = input.inputs();
    if (state != null) {
      inputs.refuseAsOutput(state);
      if (inputs.hasStdin()) {
        throw new IllegalArgumentException(
            "standard input cannot be resumed, so --state cannot be used");
      }
    }
    if (!follow) {
      inputs.requireAll();
    }
    selection.check();
    Duration wait = Text.duration(patience);
    try (StopSignal stop = new StopSignal();
        Shipment shipment = new Shipment(settings(wait), state, tracesOnly)) {
      boolean live = follow || state != null;
      EventConsumer shipped =
          selection.onlyFields(
              event -> {
                if (recalling) {
                  shipment.recall(event);
                } else {
                  shipment.add(event);
                }
              });
      EventConsumer selected =
          live ? selection.liveFilter(shipped) : selection.filter(inputs, shipped);
      try (EventSource events =
          live
              ? inputs.follow(shipment.progress, state != null, event -> recall(selected, event))
              : selection.read(inputs)) {
        pump(events, selected, shipment, stop);
      }
      // With a state, a span that is undecided is left to the next run.
      if (state == null) {
        selected.end();
      }
      shipment.endInput(stop.isRequested());
      return shipment.finish(stop.isRequested() ? Duration.ZERO : wait) && inputs.wereWhole()
          ? 0
          : 1;
    }
  }

  private void pump(EventSource events, EventConsumer selected, Shipment shipment, StopSignal stop)
      throws IOException, InterruptedException {
    long checkpoint = System.nanoTime();
    do {
      EventView event;
      while (!stop.isRequested() && (event = events.next()) != null) {
        selected.accept(event);
        if (System.nanoTime() - checkpoint > CHECKPOINT_NANOS) {
          shipment.checkpoint();
          checkpoint = System.nanoTime();
        }
      }
      if (follow || state != null) {
        selected.idle();
      }
      shipment.checkpoint();
    } while (follow && !stop.isRequested() && events.awaitMore());
  }

  private void recall(EventConsumer selected, EventView event) {
    recalling = true;
    try {
      selected.accept(event);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      recalling = false;
    }
  }

  private ExportSettings settings(Duration wait) {
    ExportSettings settings = endpoint.settings(Environment.PROCESS);
    settings.block = follow ? Duration.ofDays(365) : wait.plusNanos(1);
    settings.logs = tracesOnly ? LogsMode.SPAN_EVENTS : settings.logs;
    return settings;
  }
}
