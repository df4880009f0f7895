package io.tlog.otlp.internal.send;

import io.tlog.internal.support.Notices;
import io.tlog.otel.internal.sdk.JarVersions;

/** The versions of gRPC and Netty that the application's build chose, and whether they work. */
final class GrpcVersions {
  private static final String SHADED_NETTY = "io.grpc.netty.shaded.io.grpc.netty.NegotiationType";
  private static final String OR_HTTP =
      "; or set OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf, which uses none of them";

  // Each class here is small and needs no other jar, so it loads whatever the versions are.
  private static final JarVersions GRPC =
      new JarVersions()
          .addByManifest("grpc-api", "io.grpc.KnownLength")
          .addByManifest("grpc-core", "io.grpc.internal.TimeProvider")
          .addByManifest("grpc-util", "io.grpc.util.CertificateUtils")
          .addByManifest("grpc-netty", "io.grpc.netty.NegotiationType")
          .addByManifest("grpc-netty-shaded", SHADED_NETTY);
  private static final JarVersions NETTY =
      new JarVersions()
          .addByManifest("netty-common", "io.netty.util.ReferenceCounted")
          .addByManifest("netty-buffer", "io.netty.buffer.ByteBufAllocatorMetric")
          .addByManifest("netty-transport", "io.netty.channel.ChannelId")
          .addByManifest("netty-handler", "io.netty.handler.ssl.ClientAuth")
          .addByManifest("netty-codec-http2", "io.netty.handler.codec.http2.Http2Error");

  private GrpcVersions() {}

  /**
   * Throws IllegalStateException, which names the jars and the fix, if they cannot make a channel.
   * Jars of different versions often work together, so a mix is tried out and not just rejected.
   */
  static void check() {
    if (GRPC.areMixed() || NETTY.areMixed()) {
      try {
        GrpcChannel.tryOut();
      } catch (LinkageError e) {
        throw JarVersions.unusable(explain(e), e);
      }
    }
  }

  static boolean onlyShadedNettyMatches() {
    return GRPC.match("grpc-netty-shaded", "grpc-core") && !GRPC.match("grpc-netty", "grpc-core");
  }

  static boolean hasShadedNetty() {
    try {
      Class.forName(SHADED_NETTY, false, GrpcVersions.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  /** Says why gRPC threw this, and how to fix it. */
  static String explain(LinkageError error) {
    String cause = Notices.describe(error);
    if (cause.contains("the JDK module")) {
      return cause;
    }
    if (NETTY.areMixed() && !onlyShadedNettyMatches()) {
      return NETTY.describeMix("Netty", "io.netty:netty-bom") + OR_HTTP;
    }
    return GRPC.areMixed()
        ? GRPC.describeMix("gRPC", "io.grpc:grpc-bom") + OR_HTTP
        : "check the versions of Netty and gRPC, or use http/protobuf: " + cause;
  }
}
