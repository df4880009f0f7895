package io.tlog.otlp.internal.send;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.tlog.internal.support.Waits;
import java.util.concurrent.ThreadFactory;
import java.util.function.Consumer;

/**
 * A gRPC channel, with an event loop of its own on one of the exporter's threads.
 *
 * <p>A gRPC transport works only with the {@code grpc-core} of about its own version. An
 * application that has its own {@code grpc-netty-shaded} decides that version, while the {@code
 * grpc-netty} that we bring keeps ours. The application's transport is then the one that works.
 */
final class GrpcChannel {
  private static final ThreadFactory THREADS = work -> ExporterThread.of("tlog-otlp-grpc", work);

  /** An address, so that no name is resolved. Nothing connects to it. */
  private static final String TRIAL_TARGET = "dns:///127.0.0.1:1";

  final ManagedChannel channel;
  private final Runnable stopLoop;

  /** Set when a trial has shown what the versions did not. */
  private static volatile boolean plainNettyFails;

  /** Throws the LinkageError that a first request would meet. It opens no socket. */
  static void tryOut() {
    if (!GrpcVersions.onlyShadedNettyMatches()) {
      try {
        PlainNetty.tryOut();
        return;
      } catch (LinkageError e) {
        if (!GrpcVersions.hasShadedNetty()) {
          throw e;
        }
        plainNettyFails = true;
      }
    }
    ShadedNetty.open(TRIAL_TARGET, InsecureChannelCredentials.create(), builder -> {}).close();
  }

  /** It connects at the first call. */
  static GrpcChannel open(
      String target, ChannelCredentials credentials, Consumer<ManagedChannelBuilder<?>> options) {
    if (plainNettyFails || GrpcVersions.onlyShadedNettyMatches()) {
      return ShadedNetty.open(target, credentials, options);
    }
    try {
      return PlainNetty.open(target, credentials, options);
    } catch (LinkageError e) {
      // The versions did not show this, as they cannot inside a shaded application.
      if (GrpcVersions.hasShadedNetty()) {
        return ShadedNetty.open(target, credentials, options);
      }
      throw e;
    }
  }

  private GrpcChannel(
      ManagedChannelBuilder<?> builder,
      Consumer<ManagedChannelBuilder<?>> options,
      Runnable stopLoop) {
    this.stopLoop = stopLoop;
    try {
      options.accept(builder);
      channel = builder.build();
    } catch (RuntimeException | LinkageError e) {
      stopLoop.run();
      throw e;
    }
  }

  void close() {
    channel.shutdownNow();
    Waits.await(1_000_000_000, nanos -> channel.awaitTermination(nanos, NANOSECONDS));
    stopLoop.run();
  }

  /** Each transport has a class of its own, so that the other's jar need not be there. */
  private static final class PlainNetty {
    /** gRPC builds its HTTP/2 handlers before it asks for a socket, which is refused here. */
    static void tryOut() {
      GrpcChannel trial =
          open(
              TRIAL_TARGET,
              InsecureChannelCredentials.create(),
              builder ->
                  ((io.grpc.netty.NettyChannelBuilder) builder)
                      .channelFactory(
                          () -> {
                            throw new IllegalStateException("a trial has no socket");
                          })
                      .proxyDetector(address -> null)
                      .offloadExecutor(Runnable::run)
                      .disableServiceConfigLookUp()
                      .directExecutor());
      try {
        if (GrpcTransport.failureOfEmptyCall(trial.channel) instanceof LinkageError error) {
          throw error;
        }
      } finally {
        trial.close();
      }
    }

    @SuppressWarnings("deprecation") // Its replacement is not in Netty 4.1, which a host may pin.
    static GrpcChannel open(
        String target, ChannelCredentials credentials, Consumer<ManagedChannelBuilder<?>> options) {
      var builder =
          io.grpc.netty.NettyChannelBuilder.forTarget(target, credentials)
              .channelType(io.netty.channel.socket.nio.NioSocketChannel.class);
      var loop = new io.netty.channel.nio.NioEventLoopGroup(1, THREADS);
      return new GrpcChannel(
          builder.eventLoopGroup(loop),
          options,
          () -> loop.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly(2, SECONDS));
    }
  }

  private static final class ShadedNetty {
    @SuppressWarnings("deprecation") // Older releases shade Netty 4.1.
    static GrpcChannel open(
        String target, ChannelCredentials credentials, Consumer<ManagedChannelBuilder<?>> options) {
      var builder =
          io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder.forTarget(target, credentials)
              .channelType(io.grpc.netty.shaded.io.netty.channel.socket.nio.NioSocketChannel.class);
      var loop = new io.grpc.netty.shaded.io.netty.channel.nio.NioEventLoopGroup(1, THREADS);
      return new GrpcChannel(
          builder.eventLoopGroup(loop),
          options,
          () -> loop.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly(2, SECONDS));
    }
  }
}
