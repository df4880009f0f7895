package io.tlog.testing;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/** Forwards TCP on loopback, and fails as networks and load balancers do. */
public final class Relay implements AutoCloseable {
  private final ServerSocket server = new ServerSocket(0, 64, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Set<Connection> open = ConcurrentHashMap.newKeySet();
  private final AtomicInteger accepted = new AtomicInteger();
  private int targetPort;

  /** Leads to the loopback port of this URL. */
  public Relay(String url) throws IOException {
    targetPort = URI.create(url).getPort();
    threads.execute(this::accept);
  }

  public String url() {
    return "http://127.0.0.1:" + server.getLocalPort();
  }

  /** How many connections it has taken so far. */
  public int connections() {
    return accepted.get();
  }

  /** How many connections it forwards on now. */
  public long liveConnections() {
    return open.stream().filter(connection -> !connection.silent).count();
  }

  /**
   * Stops forwarding on the open connections, as when a node is removed: the client gets no further
   * byte, and no FIN. New connections are served.
   *
   * @return how many connections went silent
   */
  public synchronized int silence() {
    List<Connection> live = open.stream().filter(connection -> !connection.silent).toList();
    live.forEach(Connection::silence);
    return live.size();
  }

  /** Hangs up on all but the silent connections, and leads new ones to another server. */
  public synchronized void leadTo(String url) {
    targetPort = URI.create(url).getPort();
    open.forEach(Connection::hangUpUnlessSilent);
  }

  private void accept() {
    while (!server.isClosed()) {
      try {
        connect(server.accept());
      } catch (IOException e) {
        // The relay is closing, which ends the loop.
      }
    }
  }

  private synchronized void connect(Socket client) {
    accepted.incrementAndGet();
    Connection connection = new Connection(client);
    open.add(connection);
    try {
      connection.start(targetPort);
    } catch (IOException | RejectedExecutionException e) {
      connection.hangUp();
    }
  }

  @Override
  public synchronized void close() throws IOException {
    server.close();
    threads.shutdownNow();
    open.forEach(Connection::hangUp);
  }

  private final class Connection {
    private final Socket client;
    private final Socket target = new Socket();
    private volatile boolean silent;

    Connection(Socket client) {
      this.client = client;
    }

    void start(int port) throws IOException {
      client.setTcpNoDelay(true);
      target.setTcpNoDelay(true);
      target.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
      threads.execute(() -> copy(client, target));
      threads.execute(() -> copy(target, client));
    }

    private void copy(Socket from, Socket to) {
      byte[] buffer = new byte[16 << 10];
      try {
        InputStream in = from.getInputStream();
        for (int size = in.read(buffer); size >= 0 && !silent; size = in.read(buffer)) {
          to.getOutputStream().write(buffer, 0, size);
        }
      } catch (IOException e) {
        // One end has gone, and the other learns of it below.
      }
      hangUpUnlessSilent();
    }

    /** The server's end is closed, or a graceful stop of the server would wait for it. */
    void silence() {
      silent = true;
      try {
        target.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    void hangUpUnlessSilent() {
      if (!silent) {
        hangUp();
      }
    }

    void hangUp() {
      try (client;
          target) {
        open.remove(this);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
