package io.tlog.cli.otlp;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Message;
import io.tlog.Sink;
import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** What both servers do with a request. */
public final class Receiver {
  public static final int DEFAULT_REQUEST_BYTES = 64 << 20;

  /** The size limit of a request, after decompression. */
  final int mostRequestBytes;

  private final Sink sink;
  private final Runnable onClosedPipe;
  private final AtomicInteger active = new AtomicInteger();

  /** The destination still holds a refused request, which its client is going to send again. */
  private boolean behind;

  /** A request alone takes more memory than there is. */
  static final class TooLargeException extends IOException {
    TooLargeException() {
      super("the request does not fit in the receiver's memory");
    }
  }

  /** Reads a request, and throws {@code E} if it is bad. */
  interface Reader<E extends Exception> {
    Message read() throws E;
  }

  public Receiver(Sink sink, Runnable onClosedPipe) {
    this(sink, onClosedPipe, DEFAULT_REQUEST_BYTES);
  }

  public Receiver(Sink sink, Runnable onClosedPipe, int mostRequestBytes) {
    this.mostRequestBytes = mostRequestBytes;
    this.sink = sink;
    this.onClosedPipe = onClosedPipe;
  }

  /**
   * Gives the response once the events are written.
   *
   * @throws IOException if they are not; unless it is too large, the client should try again
   */
  <E extends Exception> Message take(Signal signal, Reader<E> request) throws E, IOException {
    boolean alone = active.incrementAndGet() == 1;
    try {
      return write(signal, request.read());
    } catch (OutOfMemoryError e) {
      throw alone && active.get() == 1
          ? new TooLargeException()
          : new IOException("other requests are using the receiver's memory");
    } finally {
      active.decrementAndGet();
    }
  }

  private synchronized Message write(Signal signal, Message request) throws IOException {
    try {
      if (behind && !sink.flush(Duration.ofSeconds(1))) {
        throw new IOException("the destination has not yet accepted earlier events");
      }
      Map<String, Long> before = sink.counters();
      OtlpEvents events = new OtlpEvents(sink);
      events.write(request);
      behind = !sink.flush(Waits.FLUSH_TIMEOUT);
      if (behind || since(before, "dropped") + since(before, "otlp.dropped.queue_full") > 0) {
        throw new IOException("the destination did not accept the events");
      }
      events.reject(
          since(before, "otlp.dropped.too_large") + since(before, "otlp.dropped.invalid"),
          "they are too large, or not valid, to be passed on");
      events.reject(
          since(before, "otlp.rejected"), "the backend behind this receiver rejected them");
      if (events.rejected() > 0) {
        Notices.warn("receive rejected", events.complaint());
      }
      return signal.response(events);
    } catch (Stdout.ClosedPipeException e) {
      onClosedPipe.run();
      throw e;
    } catch (IOException e) {
      Notices.warn("receive", "a request is rejected: " + Notices.describe(e));
      throw e;
    }
  }

  private long since(Map<String, Long> before, String counter) {
    return sink.counters().getOrDefault(counter, 0L) - before.getOrDefault(counter, 0L);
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
