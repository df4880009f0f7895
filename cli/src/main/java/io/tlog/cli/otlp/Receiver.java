package io.tlog.cli.otlp;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Message;
import io.tlog.Sink;
import io.tlog.cli.output.Stdout;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.process.Notices;
import java.io.IOException;
import java.net.InetSocketAddress;

/** What both servers do with a request. */
public final class Receiver {
  static final int REQUEST_BYTES = 64 << 20;

  /** Each may hold a request of the largest size. */
  static final int THREADS = 4;

  private final Sink sink;
  private final Runnable onClosedPipe;

  public Receiver(Sink sink, Runnable onClosedPipe) {
    this.sink = sink;
    this.onClosedPipe = onClosedPipe;
  }

  /**
   * Gives the response once the events are written.
   *
   * @throws IOException if they are not, so that the client tries again
   */
  synchronized Message take(Signal signal, Message request) throws IOException {
    try {
      long dropped = dropped();
      OtlpEvents events = new OtlpEvents(sink);
      events.write(request);
      if (!sink.flush(Pipeline.FLUSH_TIMEOUT) || dropped() > dropped) {
        throw new IOException("the destination did not take the events");
      }
      if (events.rejected() > 0) {
        Notices.warn("receive rejected", events.complaint());
      }
      return signal.response(events);
    } catch (Stdout.ClosedPipeException e) {
      onClosedPipe.run();
      throw e;
    } catch (IOException e) {
      Notices.warn("receive", "a request is refused: " + Notices.describe(e));
      throw e;
    }
  }

  private long dropped() {
    return sink.counters().getOrDefault("dropped", 0L)
        + sink.counters().getOrDefault("otlp.dropped.queue_full", 0L);
  }

  static IOException cannotListen(InetSocketAddress address, IOException e) {
    return new IOException(
        "cannot listen on "
            + address.getHostString()
            + ":"
            + address.getPort()
            + ": "
            + requireNonNullElse(e.getCause(), e).getMessage(),
        e);
  }
}
