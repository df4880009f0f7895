package io.tlog.logback.internal;

import io.tlog.Destination;
import io.tlog.Sink;
import io.tlog.SinkProvider;
import io.tlog.internal.export.Peer;
import io.tlog.internal.support.Text;

/** The destination {@code logback}. */
public final class LogbackProvider implements SinkProvider {
  @Override
  public String scheme() {
    return Peer.DESTINATION;
  }

  @Override
  public Sink open(Destination destination) {
    if (!Text.keyword(destination.target()).equals(scheme())) {
      throw new IllegalArgumentException("it has no address; write logback");
    }
    try {
      return StartUpBacklog.isSlf4jStarting()
          ? StartUpBacklog.start()
          : new LogbackSink(Link.open());
    } catch (NoClassDefFoundError e) {
      throw new IllegalStateException("it needs ch.qos.logback:logback-classic 1.5 or later", e);
    }
  }
}
