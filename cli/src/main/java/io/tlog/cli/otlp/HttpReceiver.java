package io.tlog.cli.otlp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import com.google.protobuf.UnknownFieldSet;
import com.sun.net.httpserver.Filter;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.support.Waits;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** OTLP over HTTP, as protobuf or JSON. */
public final class HttpReceiver implements Closeable {
  private static final String JSON = "application/json";
  private static final String PROTOBUF = "application/x-protobuf";

  /** Every admitted request has a thread, and the spare ones answer those that are refused. */
  private static final int THREADS = Admission.MOST_ACTIVE + Admission.MOST_WAITING + 16;

  /** If even the refusals fall this far behind, the server closes further connections. */
  private static final int MOST_UNANSWERED = 1024;

  private final ExecutorService threads =
      new ThreadPoolExecutor(
          THREADS, THREADS, 0, NANOSECONDS, new ArrayBlockingQueue<>(MOST_UNANSWERED));
  private final Admission admission = new Admission();
  private final HttpServer server;
  private final Receiver receiver;

  private static final class Refusal extends Exception {
    final int status;

    Refusal(int status, String message) {
      super(message);
      this.status = status;
    }
  }

  public HttpReceiver(InetSocketAddress address, Receiver receiver, Filter... filters)
      throws IOException {
    this.receiver = receiver;
    server = listen(address);
    server.setExecutor(threads);
    Collections.addAll(server.createContext("/", this::serve).getFilters(), filters);
    server.start();
  }

  /**
   * Returns a server that is not yet started. The JDK reads these settings once, for all of them.
   */
  public static HttpServer listen(InetSocketAddress address) throws IOException {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    System.setProperty("sun.net.httpserver.maxReqTime", String.valueOf(Admission.SEND_SECONDS));
    try {
      return HttpServer.create(address, 128);
    } catch (IOException e) {
      throw Receiver.cannotListen(address, e);
    }
  }

  public void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      boolean json = header(exchange, "Content-Type").equals(JSON);
      int status = 200;
      byte[] body;
      try {
        Message response = answer(exchange, json);
        body = json ? OtlpJson.write(response) : response.toByteArray();
      } catch (Refusal e) {
        // A client that is still sending would see a reset in place of the answer.
        exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
        status = e.status;
        if (status == 503) {
          exchange.getResponseHeaders().set("Retry-After", "1");
        }
        body = status(String.valueOf(e.getMessage()), json);
      }
      exchange.getResponseHeaders().set("Content-Type", json ? JSON : PROTOBUF);
      exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
      exchange.getResponseBody().write(body);
    }
  }

  private Message answer(HttpExchange exchange, boolean json) throws Refusal {
    Signal signal =
        Stream.of(Signal.values())
            .filter(
                each ->
                    ("/v1/" + Text.keyword(each.name())).equals(exchange.getRequestURI().getPath()))
            .findAny()
            .orElseThrow(
                () -> new Refusal(404, "the paths are /v1/traces, /v1/logs and /v1/metrics"));
    if (!exchange.getRequestMethod().equals("POST")) {
      exchange.getResponseHeaders().set("Allow", "POST");
      throw new Refusal(405, "the method is POST");
    }
    if (!(json || header(exchange, "Content-Type").equals(PROTOBUF))
        || !header(exchange, "Content-Encoding").matches("|identity|gzip|deflate|zlib")) {
      throw new Refusal(415, "a body is " + PROTOBUF + " or " + JSON + ", plain, gzip or deflate");
    }
    Admission.Ticket ticket = admission.enter();
    if (ticket == null) {
      throw new Refusal(503, Admission.BUSY);
    }
    try (ticket) {
      ticket.turn.join();
      return receiver.take(signal, () -> read(exchange, signal, json));
    } catch (Receiver.TooLargeException e) {
      throw new Refusal(413, String.valueOf(e.getMessage()));
    } catch (IOException e) {
      throw new Refusal(503, Notices.describe(e));
    }
  }

  private Message read(HttpExchange exchange, Signal signal, boolean json) throws Refusal {
    try {
      InputStream in = decompressed(exchange);
      byte[] body = in.readNBytes(receiver.mostRequestBytes);
      if (in.read() >= 0) {
        throw new Refusal(
            413, "the request is over the limit of " + receiver.mostRequestBytes + " bytes");
      }
      if (!json) {
        return signal.parse(ByteBuffer.wrap(body));
      }
      try (JsonParser parser = OtlpJson.JSON.createParser(body)) {
        parser.nextToken();
        Message request = OtlpJson.read(parser, signal);
        if (parser.nextToken() != null) {
          throw new Refusal(400, "a body is one request");
        }
        return request;
      }
    } catch (IOException e) {
      throw new Refusal(
          400,
          e instanceof JsonProcessingException bad
              ? bad.getOriginalMessage()
              : String.valueOf(e.getMessage()));
    }
  }

  private static InputStream decompressed(HttpExchange exchange) throws IOException {
    String encoding = header(exchange, "Content-Encoding");
    if (!encoding.matches("deflate|zlib")) {
      return encoding.equals("gzip")
          ? new GZIPInputStream(exchange.getRequestBody())
          : exchange.getRequestBody();
    }
    // HTTP's deflate has zlib's header, but some clients leave it out.
    PushbackInputStream in = new PushbackInputStream(exchange.getRequestBody(), 2);
    byte[] head = in.readNBytes(2);
    in.unread(head);
    boolean hasHeader =
        head.length == 2
            && (head[0] & 15) == 8
            && (((head[0] & 0xFF) << 8) | (head[1] & 0xFF)) % 31 == 0;
    return new InflaterInputStream(in, new Inflater(!hasHeader));
  }

  /** A {@code google.rpc.Status} with only its message. */
  private static byte[] status(String message, boolean json) {
    return json
        ? ("{\"message\":\""
                + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(message))
                + "\"}")
            .getBytes(UTF_8)
        : UnknownFieldSet.newBuilder()
            .addField(
                2,
                UnknownFieldSet.Field.newBuilder()
                    .addLengthDelimited(ByteString.copyFromUtf8(message))
                    .build())
            .build()
            .toByteArray();
  }

  private static String header(HttpExchange exchange, String name) {
    return Text.keyword(
        requireNonNullElse(exchange.getRequestHeaders().getFirst(name), "")
            .replaceFirst(";.*", ""));
  }

  public int port() {
    return server.getAddress().getPort();
  }

  @Override
  public void close() {
    threads.shutdown();
    Waits.await(2_000_000_000L, nanos -> threads.awaitTermination(nanos, NANOSECONDS));
    server.stop(0);
  }
}
