package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A proxy or a server may end a gRPC call with an HTTP/2 error, which is no answer to it. */
class Http2ErrorsTest {
  private static final int PREFACE_BYTES = 24;
  private static final int DATA = 0;
  private static final int RST_STREAM = 3;
  private static final int SETTINGS = 4;
  private static final int GOAWAY = 7;

  /** The codes are PROTOCOL_ERROR, INTERNAL_ERROR and ENHANCE_YOUR_CALM. */
  @ParameterizedTest
  @CsvSource({"true, 1", "false, 2", "false, 11"})
  void requestIsSentAgain(boolean wholeConnection, int code) throws IOException {
    ServerSocket failing = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    int port = failing.getLocalPort();
    try (RootLogger log = Tlog.builder().output("otlp?endpoint=http://127.0.0.1:" + port).build()) {
      try (failing) {
        log.start("checkout").close();
        failFirstRequest(failing, wholeConnection, code);
      }
      try (Backend backend = new Backend(Protocol.GRPC, port, 1 << 20)) {
        assertThat(Books.settled(log)).containsEntry("otlp.rejected", 0L);
        assertThat(backend.spans()).extracting(span -> span.getName()).containsExactly("checkout");
      }
    }
  }

  private static void failFirstRequest(ServerSocket server, boolean wholeConnection, int code)
      throws IOException {
    server.setSoTimeout(60_000);
    try (Socket client = server.accept()) {
      client.setSoTimeout(60_000);
      DataInputStream in = new DataInputStream(client.getInputStream());
      OutputStream out = client.getOutputStream();
      in.skipNBytes(PREFACE_BYTES);
      out.write(frame(SETTINGS, 0));
      int stream = streamOfFirstData(in);
      out.write(wholeConnection ? frame(GOAWAY, 0, stream, code) : frame(RST_STREAM, stream, code));
      // Closing with unread input would reset the connection, which could overtake the frame.
      client.shutdownOutput();
      in.transferTo(OutputStream.nullOutputStream());
    }
  }

  private static int streamOfFirstData(DataInputStream in) throws IOException {
    while (true) {
      int lengthAndType = in.readInt();
      in.skipNBytes(1);
      int stream = in.readInt();
      in.skipNBytes(lengthAndType >>> 8);
      if ((lengthAndType & 0xFF) == DATA) {
        return stream;
      }
    }
  }

  private static byte[] frame(int type, int stream, int... payload) {
    ByteBuffer frame = ByteBuffer.allocate(9 + 4 * payload.length);
    frame.putInt(((4 * payload.length) << 8) | type).put((byte) 0).putInt(stream);
    frame.asIntBuffer().put(payload);
    return frame.array();
  }
}
