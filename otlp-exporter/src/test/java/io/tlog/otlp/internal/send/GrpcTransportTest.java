package io.tlog.otlp.internal.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Compressor;
import io.grpc.CompressorRegistry;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.tlog.internal.support.Environment;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.config.ExportSettings;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class GrpcTransportTest {
  private static final MethodDescriptor.Marshaller<InputStream> AS_IT_IS =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(InputStream message) {
          return message;
        }

        @Override
        public InputStream parse(InputStream message) {
          return message;
        }
      };

  private static final class FalseGzip implements Compressor {
    @Override
    public String getMessageEncoding() {
      return "gzip";
    }

    @Override
    public OutputStream compress(OutputStream out) {
      return out;
    }
  }

  @Test
  void garbledAnswerIsNotRetried() throws Exception {
    String service = "opentelemetry.proto.collector.logs.v1.LogsService";
    CompressorRegistry compressors = CompressorRegistry.newEmptyInstance();
    compressors.register(new FalseGzip());
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .compressorRegistry(compressors)
            .addService(
                ServerServiceDefinition.builder(service)
                    .addMethod(
                        MethodDescriptor.newBuilder(AS_IT_IS, AS_IT_IS)
                            .setType(MethodDescriptor.MethodType.UNARY)
                            .setFullMethodName(service + "/Export")
                            .build(),
                        (call, headers) -> {
                          call.setCompression("gzip");
                          call.sendHeaders(new Metadata());
                          call.sendMessage(new ByteArrayInputStream(new byte[20]));
                          call.close(Status.OK, new Metadata());
                          return new ServerCall.Listener<InputStream>() {};
                        })
                    .build())
            .build()
            .start();
    Transport transport =
        Transports.open(
            new ExportSettings(
                    new Environment(
                        Map.of(
                            "OTEL_EXPORTER_OTLP_ENDPOINT", "http://127.0.0.1:" + server.getPort())))
                .endpoint(OtlpSink.Signal.LOGS));
    try {
      CompletableFuture<ExportResult> answer = new CompletableFuture<>();
      transport.send(new byte[0], 0, answer::complete);
      assertThat(answer.get().kind())
          .as(answer.get().message())
          .isEqualTo(ExportResult.Kind.REJECTED);
    } finally {
      transport.close();
      server.shutdownNow();
    }
  }
}
