package io.tlog.otlp.internal.config;

import io.tlog.Destination;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.otlp.OtlpSink;
import java.net.IDN;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** Where and how one signal is sent. */
public final class Endpoint {

  public final OtlpSink.Signal signal;
  public final Headers headers = new Headers();
  public boolean grpc;
  public boolean gzip;
  public Duration timeout;
  public int requestBytes = 4 << 20;
  public int responseBytes = 4 << 20;
  public @Nullable WatchedFiles<TrustManager[]> trust;
  public @Nullable WatchedFiles<KeyManager[]> identity;

  private final Environment environment;

  /** For a gRPC endpoint that was given with no scheme. */
  private final boolean insecure;

  private String url;
  private boolean addsPath;

  /** Why the URL that a variable gave cannot be used, or empty. Nothing is sent while it is set. */
  private String mistake = "";

  Endpoint(OtlpSink.Signal signal, Environment environment) {
    this.signal = signal;
    this.environment = environment;
    addsPath = environment.get(ownVariable("ENDPOINT")).isEmpty();
    String variable = addsPath ? "OTEL_EXPORTER_OTLP_ENDPOINT" : ownVariable("ENDPOINT");
    try {
      url = environment.get(variable).isEmpty() ? "" : checked(environment.get(variable));
    } catch (IllegalArgumentException e) {
      url = "http://unusable.invalid";
      mistake = variable + " cannot be used: " + e.getMessage();
    }
    // A value that is not valid means false, and not the general variable's.
    insecure =
        environment.read(
            environment.get(ownVariable("INSECURE")).isEmpty()
                ? "OTEL_EXPORTER_OTLP_INSECURE"
                : ownVariable("INSECURE"),
            ExportSettings::trueOrFalse,
            false);
    // The extension stands in for the agent's exporter, whose default is not the SDK's.
    grpc = read("PROTOCOL", Endpoint::isGrpc, !JavaAgent.isInExtension());
    gzip = read("COMPRESSION", Endpoint::isGzip, false);
    int millis = read("TIMEOUT", text -> Text.count(text, 0, Integer.MAX_VALUE), 10_000);
    timeout = Duration.ofMillis(millis == 0 ? Integer.MAX_VALUE : millis);
    headers.addAll(read("HEADERS", Headers::parse, Map.of()));
    readCertificates();
  }

  private void readCertificates() {
    Optional<Path> chain = file("CLIENT_CERTIFICATE");
    Optional<Path> key = file("CLIENT_KEY");
    trust = file("CERTIFICATE").map(Pem::watchTrust).orElse(null);
    if (chain.isPresent() && key.isPresent()) {
      identity = Pem.watchIdentity(chain.get(), key.get());
    } else if (chain.isPresent() || key.isPresent()) {
      Notices.warn(
          "otlp key",
          "OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE and OTEL_EXPORTER_OTLP_CLIENT_KEY are ignored unless both are set");
    }
  }

  private Optional<Path> file(String name) {
    return read(name, text -> Optional.of(Path.of(text)), Optional.empty());
  }

  private String ownVariable(String name) {
    return "OTEL_EXPORTER_OTLP_" + signal + "_" + name;
  }

  /** The signal's own variable wins over the one for all signals. */
  private <T> T read(String name, Function<String, T> parser, T fallback) {
    return environment.read(
        ownVariable(name),
        parser,
        environment.read("OTEL_EXPORTER_OTLP_" + name, parser, fallback));
  }

  void apply(Destination destination) {
    String given = destination.option("endpoint", Endpoint::checked, "");
    if (!given.isEmpty()) {
      setUrl(given, true);
    }
    destination
        .option("headersfile", file -> Optional.of(Path.of(file)), Optional.<Path>empty())
        .map(Headers::watch)
        .ifPresent(headers::add);
    grpc = destination.option("protocol", Endpoint::isGrpc, grpc);
    gzip = destination.option("compression", Endpoint::isGzip, gzip);
    timeout = destination.option("timeout", Text::duration, timeout);
    requestBytes = destination.option("maxrequest", Endpoint::messageSize, requestBytes);
    responseBytes = destination.option("maxresponse", Endpoint::messageSize, responseBytes);
    if (timeout.isZero()) {
      throw new IllegalArgumentException("option timeout must be above zero");
    }
  }

  public void setUrl(String text, boolean addsPath) {
    url = checked(text);
    mistake = "";
    this.addsPath = addsPath;
  }

  public void setProtocol(String protocol) {
    grpc = isGrpc(protocol);
  }

  /** Returns why nothing can be sent to it, or an empty string. */
  public String mistake() {
    return mistake;
  }

  /** The PEM files as they are now. It equals an earlier result unless they have changed. */
  @SuppressWarnings("ArrayRecordComponent") // The arrays are compared by identity.
  public record Certificates(TrustManager @Nullable [] trust, KeyManager @Nullable [] identity) {
    public boolean areSame(Certificates other) {
      return Arrays.equals(trust, other.trust) && Arrays.equals(identity, other.identity);
    }
  }

  public Certificates certificates() {
    return new Certificates(
        trust == null ? null : trust.get(), identity == null ? null : identity.get());
  }

  /**
   * Whether the host is a name that may resolve, though {@link URI} finds no host in it. Docker
   * Compose makes names with an underscore, and Kubernetes ones whose last label starts with a
   * digit.
   */
  public static boolean hasIrregularHost(URI uri) {
    return uri.getHost() == null
        && uri.getRawAuthority() != null
        && uri.getRawAuthority()
            .matches("(?=[^:]*[^\\d.:])[\\p{L}\\p{N}_~-][\\p{L}\\p{N}_~.-]*(:\\d{1,5})?");
  }

  /** Returns the URL's host in ASCII, with the brackets of an IPv6 address. */
  public static String host(URI uri) {
    return hasIrregularHost(uri)
        ? IDN.toASCII(uri.getRawAuthority().replaceFirst(":\\d+$", ""))
        : uri.getHost();
  }

  /** Returns the host and any port as a request names them. */
  public static String authority(URI uri) {
    return host(uri) + (uri.getRawAuthority().matches(".*:\\d+") ? ":" + port(uri) : "");
  }

  /** Returns the URL's port, or its scheme's. */
  public static int port(URI uri) {
    String authority = String.valueOf(uri.getRawAuthority());
    return authority.matches(".*:\\d{1,9}")
        ? Integer.parseInt(authority.substring(authority.lastIndexOf(':') + 1))
        : "https".equalsIgnoreCase(uri.getScheme()) ? 443 : 80;
  }

  public URI uri() {
    String base =
        url.isEmpty()
            ? "http://localhost:" + (grpc ? 4317 : 4318)
            : url.contains("://") ? url : (insecure && grpc ? "http://" : "https://") + url;
    URI uri = URI.create(base);
    if (grpc || !addsPath) {
      return uri;
    }
    String query = uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery();
    return URI.create(
        uri.getScheme()
            + "://"
            + uri.getRawAuthority()
            + uri.getRawPath().replaceFirst("/$", "")
            + "/v1/"
            + signalName()
            + query);
  }

  public String signalName() {
    return Text.keyword(signal.name());
  }

  /** Returns the scheme, host and port, which is all of a URL that is surely no secret. */
  public String server() {
    return mistake.isEmpty() ? uri().getScheme() + "://" + uri().getRawAuthority() : "the endpoint";
  }

  private static String checked(String given) {
    String text =
        given.strip().replaceFirst("^dns:///", "").replaceFirst("^(\\w+://[^/]*):(?=/|$)", "$1");
    try {
      URI uri = new URI(text.contains("://") ? text : "http://" + text);
      if ((uri.getHost() != null || hasIrregularHost(uri))
          && !text.matches("[\\w+-]+:/(?!/).*")
          && uri.getRawUserInfo() == null
          && Text.keyword(String.valueOf(uri.getScheme())).matches("https?")
          && port(uri) <= 65535) {
        return text;
      }
    } catch (URISyntaxException e) {
      // Its message would repeat the text, which may hold a password.
    }
    throw new IllegalArgumentException(
        "an endpoint is a URL such as http://localhost:4317, with credentials in a header");
  }

  private static boolean isGrpc(String protocol) {
    String name = Text.oneOf(protocol, "grpc", "http/protobuf", "http", "http/json");
    if (name.equals("http/json")) {
      Notices.warn(
          "otlp json",
          "otlp: http/json is not sent; http/protobuf goes to the same endpoint instead");
    }
    return name.equals("grpc");
  }

  public static int messageSize(String text) {
    return (int) Text.size(text, "4KB", "64MB");
  }

  private static boolean isGzip(String compression) {
    return Text.oneOf(compression, "gzip", "none").equals("gzip");
  }
}
