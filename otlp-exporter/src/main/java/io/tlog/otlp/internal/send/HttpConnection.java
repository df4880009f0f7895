package io.tlog.otlp.internal.send;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.tlog.internal.support.Text;
import io.tlog.otlp.internal.config.Endpoint;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * One HTTP/1.1 connection that posts a request straight from the batch's array, with blocking
 * calls. It goes through the JVM's HTTP proxy if there is one for the URL.
 *
 * <p>One thread uses it at a time, and has no timeouts of its own. Another thread ends any wait by
 * {@link #close}, which closes the plain socket beneath TLS, because closing TLS waits for a write.
 *
 * <p>No library client fits. The JDK's {@code HttpClient} copies each request in small pieces
 * through several threads, and is slow to load. {@code HttpURLConnection} cannot time out a write
 * or replace one connection, and follows JVM-wide handlers. OkHttp would bring Kotlin into every
 * service.
 */
final class HttpConnection {
  private static final int MOST_HEAD_BYTES = 64 << 10;

  /** The JDK copies each write into a native buffer of its size, which its thread then keeps. */
  private static final int WRITE_BYTES = 64 << 10;

  /** A NAT or load balancer forgets an idle connection unseen, which would cost a timeout. */
  private static final long MOST_IDLE_NANOS = 30_000_000_000L;

  private final SocketChannel channel = SocketChannel.open();
  private InputStream in = InputStream.nullInputStream();
  private OutputStream out = OutputStream.nullOutputStream();
  private boolean connected;
  private boolean talksToProxy;
  private boolean keptAlive;
  private long answeredAt;
  private volatile boolean closed;
  private int headBytesLeft;

  /** The headers' names are in lower case. A body that broke off is empty. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Response(int status, Map<String, String> headers, byte[] body) {
    String header(String name) {
      return headers.getOrDefault(name, "");
    }
  }

  HttpConnection() throws IOException {}

  /** Whether it got as far as a server, with TLS if that is wanted. */
  boolean isConnected() {
    return connected;
  }

  boolean isClosed() {
    return closed;
  }

  /** Whether the last response ended cleanly, and did not ask to close the connection. */
  boolean isKeptAlive() {
    return keptAlive;
  }

  /** Whether it has not been idle for long, and the server has neither sent more nor hung up. */
  boolean isReusableAt(long nanoTime) {
    if (nanoTime - answeredAt > MOST_IDLE_NANOS) {
      return false;
    }
    try {
      channel.configureBlocking(false);
      boolean quiet = in.available() == 0 && channel.read(ByteBuffer.allocate(1)) == 0;
      channel.configureBlocking(true);
      return quiet;
    } catch (IOException e) {
      return false;
    }
  }

  /** Sends a request, and reads at most one byte more of the response's body than {@code most}. */
  Response post(
      URI uri,
      @Nullable SSLContext tls,
      Map<String, String> headers,
      byte[] body,
      int length,
      int most)
      throws IOException {
    keptAlive = false;
    Response refusal = connected ? null : connect(uri, tls, headers);
    if (refusal != null) {
      return refusal;
    }
    String path =
        (uri.getRawPath().isEmpty() ? "/" : uri.getRawPath())
            + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery());
    StringBuilder head =
        requestLine(
            "POST",
            talksToProxy ? "http://" + uri.getRawAuthority() + path : path,
            uri.getRawAuthority());
    addHeaders(headers, false, head);
    if (talksToProxy) {
      addHeaders(headers, true, head);
    }
    head.append("content-length: ").append(length).append("\r\n\r\n");
    try {
      out.write(head.toString().getBytes(ISO_8859_1));
      for (int at = 0; at < length; at += WRITE_BYTES) {
        out.write(body, at, Math.min(WRITE_BYTES, length - at));
      }
    } catch (IOException e) {
      // A server may answer and hang up without reading the request, as when it is too large.
      try {
        return read(most);
      } catch (IOException noAnswer) {
        throw noAnswer instanceof SSLException ? noAnswer : e;
      }
    }
    return read(most);
  }

  private static StringBuilder requestLine(String method, String target, String host) {
    return new StringBuilder(method + " " + target + " HTTP/1.1\r\nhost: " + host + "\r\n");
  }

  /** A proxy's credentials must not reach the server, nor the server's a tunnel's proxy. */
  private static void addHeaders(
      Map<String, String> headers, boolean forProxy, StringBuilder head) {
    for (Map.Entry<String, String> header : headers.entrySet()) {
      if (header.getKey().startsWith("proxy-") == forProxy) {
        head.append(header.getKey()).append(": ").append(header.getValue()).append("\r\n");
      }
    }
  }

  /** Returns the proxy's response if it refuses a tunnel. */
  private @Nullable Response connect(URI uri, @Nullable SSLContext tls, Map<String, String> headers)
      throws IOException {
    String host = Endpoint.host(uri).replaceAll("^\\[|]$", "");
    InetSocketAddress proxy = proxyFor(uri);
    Socket socket = channel.socket();
    socket.setTcpNoDelay(true);
    socket.connect(
        new InetSocketAddress(
            InetAddress.getByName(proxy == null ? host : proxy.getHostString()),
            proxy == null ? Endpoint.port(uri) : proxy.getPort()));
    use(socket);
    talksToProxy = proxy != null && tls == null;
    if (proxy != null && tls != null) {
      String server = Endpoint.host(uri) + ":" + Endpoint.port(uri);
      StringBuilder head = requestLine("CONNECT", server, server);
      addHeaders(headers, true, head);
      out.write(head.append("\r\n").toString().getBytes(ISO_8859_1));
      int status = readStatus();
      readHeaders();
      if (status == 407) {
        return new Response(status, Map.of(), new byte[0]);
      } else if (status / 100 != 2) {
        throw new ConnectException("the proxy refuses a tunnel with HTTP " + status);
      }
    }
    if (tls != null) {
      SSLSocket secure =
          (SSLSocket) tls.getSocketFactory().createSocket(socket, host, Endpoint.port(uri), true);
      SSLParameters parameters = secure.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      if (host.matches("(?i)(?=.*[a-z])[a-z\\d]([a-z\\d-]{0,61}[a-z\\d])?")) {
        // The JDK names the server only if the name has a dot, and a gateway may route by it.
        parameters.setServerNames(List.of(new SNIHostName(host)));
      }
      secure.setSSLParameters(parameters);
      secure.startHandshake();
      use(secure);
    }
    connected = true;
    return null;
  }

  private void use(Socket socket) throws IOException {
    in = new BufferedInputStream(socket.getInputStream());
    out = socket.getOutputStream();
  }

  private static @Nullable InetSocketAddress proxyFor(URI uri) {
    ProxySelector selector = ProxySelector.getDefault();
    List<Proxy> proxies = selector == null ? List.of() : selector.select(uri);
    return !proxies.isEmpty() && proxies.get(0).type() == Proxy.Type.HTTP
        ? (InetSocketAddress) proxies.get(0).address()
        : null;
  }

  private Response read(int most) throws IOException {
    int status;
    Map<String, String> headers;
    do {
      status = readStatus();
      headers = readHeaders();
    } while (status / 100 == 1);
    try {
      byte[] body = status == 204 || status == 304 ? new byte[0] : readBody(headers, most + 1);
      answeredAt = System.nanoTime();
      keptAlive =
          body.length <= most && !headers.getOrDefault("connection", "").equalsIgnoreCase("close");
      return new Response(status, headers, body);
    } catch (IOException | IllegalArgumentException e) {
      return new Response(status, headers, new byte[0]); // The status still stands.
    }
  }

  private int readStatus() throws IOException {
    headBytesLeft = MOST_HEAD_BYTES;
    // Byte by byte, because a server of another protocol may never send a line break.
    for (char expected : "HTTP/1.".toCharArray()) {
      if (readByte() != expected) {
        throw new ProtocolException("the answer has no valid status line");
      }
    }
    String rest = readLine();
    if (!rest.matches("\\d [1-9]\\d\\d( .*)?")) {
      throw new ProtocolException("the answer has no valid status line");
    }
    return Integer.parseInt(rest.substring(2, 5));
  }

  private Map<String, String> readHeaders() throws IOException {
    Map<String, String> headers = new HashMap<>();
    for (String line = readLine(); !line.isEmpty(); line = readLine()) {
      int colon = line.indexOf(':');
      if (colon > 0) {
        headers.putIfAbsent(
            Text.keyword(line.substring(0, colon)), line.substring(colon + 1).strip());
      }
    }
    return headers;
  }

  private byte[] readBody(Map<String, String> headers, int most) throws IOException {
    if (!Text.keyword(headers.getOrDefault("transfer-encoding", "")).endsWith("chunked")) {
      String length = headers.get("content-length");
      return length == null
          ? in.readNBytes(most)
          : readExactly(Math.min(Long.parseLong(length), most));
    }
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    while (body.size() < most) {
      headBytesLeft = MOST_HEAD_BYTES;
      long size = Long.parseLong(readLine().split(";", 2)[0].strip(), 16);
      if (size == 0) {
        readHeaders();
        break;
      }
      body.writeBytes(readExactly(Math.min(size, (long) most - body.size())));
      if (body.size() < most) {
        readLine();
      }
    }
    return body.toByteArray();
  }

  private byte[] readExactly(long length) throws IOException {
    byte[] bytes = in.readNBytes((int) Math.max(-1, length));
    if (bytes.length < length) {
      throw new EOFException("the server closed the connection");
    }
    return bytes;
  }

  private String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = readByte(); c != '\n'; c = readByte()) {
      line.append((char) c);
    }
    return line.toString().stripTrailing();
  }

  private int readByte() throws IOException {
    int next = in.read();
    if (next < 0) {
      throw new EOFException("the server closed the connection");
    }
    if (--headBytesLeft < 0) {
      throw new ProtocolException("the answer's headers are over 64 KiB");
    }
    return next;
  }

  /** Any thread may call it. */
  void close() {
    closed = true;
    try {
      channel.close();
    } catch (IOException e) {
      // The descriptor is freed all the same.
    }
  }
}
