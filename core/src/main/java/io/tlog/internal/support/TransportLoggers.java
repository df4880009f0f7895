package io.tlog.internal.support;

import java.util.List;

/** The libraries that carry exports, which the application may use too. */
public final class TransportLoggers {
  /** The beginnings of their loggers' names. */
  public static final List<String> PREFIXES =
      List.of("io.grpc.", "io.netty.", "okhttp3.", "jdk.internal.httpclient.", "jdk.httpclient.");

  /** Marks the threads on which those libraries work for an exporter of ours. */
  public interface OwnThread {}

  private TransportLoggers() {}

  public static boolean includes(String name) {
    for (int i = 0; i < PREFIXES.size(); i++) {
      if (name.startsWith(PREFIXES.get(i))) {
        return true;
      }
    }
    return false;
  }
}
