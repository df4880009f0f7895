package io.tlog.prometheus.internal;

import io.tlog.Destination;
import io.tlog.Sink;
import io.tlog.SinkProvider;
import io.tlog.internal.support.Libraries;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.otel.internal.sdk.SdkVersions;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The destination {@code prometheus://host:port}. */
public final class PrometheusProvider implements SinkProvider {
  private static final int USUAL_PORT = 9464;

  @Override
  public String scheme() {
    return "prometheus";
  }

  @Override
  public Sink open(Destination destination) throws IOException {
    try {
      // Initialising Logger exports the seam to this jar if only core is on the module path.
      Class.forName(io.tlog.Logger.class.getName());
      Libraries.check();
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw new IllegalStateException(Libraries.CORE_IS_TOO_OLD.formatted("tlog-prometheus"), e);
    }
    destination.rejectUnknownOptions();
    Matcher address =
        Pattern.compile("prometheus(?:://(\\[[\\w:]+]|[\\w.-]*)(?::(\\d+))?(?:/|/metrics)?)?")
            .matcher(Text.keyword(destination.target()));
    if (!address.matches()) {
      throw new IllegalArgumentException("write it as prometheus://localhost:9464");
    }
    String host =
        address.group(1) == null || address.group(1).isEmpty() ? "localhost" : address.group(1);
    int port = address.group(2) == null ? USUAL_PORT : Text.count(address.group(2), 1, 65535);
    SdkVersions.check();

    ClientVersions.check();
    try {
      return new PrometheusSink(host, port);
    } catch (IOException e) {
      throw new IOException("cannot listen there: " + Notices.describe(e), e);
    }
  }
}
