package io.tlog.benchmarks;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.concurrent.locks.LockSupport;

/**
 * Sends many HTTP requests at once on one loopback connection. One thread of the server then
 * handles them in a row, without the wake-ups whose cost varies more than what is measured.
 */
final class PipelinedClient implements AutoCloseable {
  private static final String LENGTH = "Content-Length: ";

  private final Socket socket;
  private final byte[] buffer = new byte[1 << 16];
  private int position;
  private int limit;

  PipelinedClient(int port) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(60_000);
  }

  /** Returns the last body, and fails unless each answer has the status 200. */
  String get(String path, int times) throws IOException {
    String request = "GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n";
    socket.getOutputStream().write(request.repeat(times).getBytes(US_ASCII));
    String body = "";
    for (int i = 0; i < times; i++) {
      body = answer();
    }
    return body;
  }

  private String answer() throws IOException {
    String status = line();
    if (!status.startsWith("HTTP/1.1 200")) {
      throw new IOException("the answer is " + status);
    }
    int length = 0;
    for (String header = line(); !header.isEmpty(); header = line()) {
      if (header.startsWith(LENGTH)) {
        length = Integer.parseInt(header.substring(LENGTH.length()));
      }
    }
    StringBuilder body = new StringBuilder();
    while (body.length() < length) {
      body.append(next());
    }
    return body.toString();
  }

  private String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (char c = next(); c != '\n'; c = next()) {
      line.append(c);
    }
    return line.toString().strip();
  }

  private char next() throws IOException {
    if (position == limit) {
      // If this thread waited in read, the server would pay for waking it at each answer.
      LockSupport.parkNanos(2_000_000);
      InputStream in = socket.getInputStream();
      position = 0;
      limit = in.read(buffer);
      if (limit < 0) {
        throw new EOFException("the server has closed the connection");
      }
    }
    return (char) buffer[position++];
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
