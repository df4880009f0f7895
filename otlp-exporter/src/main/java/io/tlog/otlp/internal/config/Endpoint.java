package io.tlog.otlp.internal.config;

import static java.util.stream.Collectors.joining;

import io.tlog.Destination;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.otlp.OtlpSink;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** Where and how one signal is sent. */
public final class Endpoint {
  private static final Set<String> RESERVED_HEADERS =
      Set.of(
          "connection",
          "content-length",
          "content-type",
          "content-encoding",
          "expect",
          "host",
          "upgrade",
          "te",
          "transfer-encoding");

  public final OtlpSink.Signal signal;
  public final Map<String, String> headers = new LinkedHashMap<>();
  public boolean grpc;
  public boolean gzip;
  public Duration timeout;
  public int requestBytes = 4 << 20;
  public int responseBytes = 4 << 20;
  public TrustManager @Nullable [] trust;
  public KeyManager @Nullable [] identity;

  private final Environment environment;

  /** For a gRPC endpoint that was given with no scheme. */
  private final boolean insecure;

  private String url;
  private boolean addsPath;

  Endpoint(OtlpSink.Signal signal, Environment environment) {
    this.signal = signal;
    this.environment = environment;
    String own = environment.read(ownVariable("ENDPOINT"), Endpoint::checked, "");
    addsPath = own.isEmpty();
    url = read("ENDPOINT", Endpoint::checked, "");
    // A value that is not valid means false, and not the general variable's.
    insecure =
        environment.read(
            environment.get(ownVariable("INSECURE")).isEmpty()
                ? "OTEL_EXPORTER_OTLP_INSECURE"
                : ownVariable("INSECURE"),
            ExportSettings::trueOrFalse,
            false);
    grpc = read("PROTOCOL", Endpoint::isGrpc, true);

    gzip = read("COMPRESSION", Endpoint::isGzip, false);
    int millis = read("TIMEOUT", text -> Text.count(text, 0, Integer.MAX_VALUE), 10_000);
    timeout = Duration.ofMillis(millis == 0 ? Integer.MAX_VALUE : millis);
    headers.putAll(read("HEADERS", Endpoint::parseHeaders, Map.of()));
    trust =
        read(
                "CERTIFICATE",
                file -> Optional.of(Pem.trust(Path.of(file))),
                Optional.<TrustManager[]>empty())
            .orElse(null);
    String chain = read("CLIENT_CERTIFICATE", file -> file, "");
    identity =
        read("CLIENT_KEY", key -> Optional.of(identity(chain, key)), Optional.<KeyManager[]>empty())
            .orElse(null);
    if (!chain.isEmpty() && read("CLIENT_KEY", file -> file, "").isEmpty()) {
      Notices.warn(
          "otlp key",
          "OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE is ignored: it needs OTEL_EXPORTER_OTLP_CLIENT_KEY too");
    }
  }

  private static KeyManager[] identity(String chain, String key) {
    if (chain.isEmpty()) {
      throw new IllegalArgumentException("it needs OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE too");
    }
    return Pem.identity(Path.of(chain), Path.of(key));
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
    this.addsPath = addsPath;
  }

  public void setProtocol(String protocol) {
    grpc = isGrpc(protocol);
  }

  public void addHeader(String name, String value) {
    headers.put(checkedHeader(name, value), value);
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
    return uri().getScheme() + "://" + uri().getRawAuthority();
  }

  /** Returns a server's or a library's words, shortened, and without the headers' values. */
  public String redact(String message) {
    List<String> secrets = new ArrayList<>(headers.values());
    // A server may echo only the token of "Bearer token".
    headers
        .values()
        .forEach(value -> Text.split(value, ' ').stream().skip(1).forEach(secrets::add));
    String longestFirst =
        secrets.stream()
            .filter(secret -> !secret.isBlank())
            .sorted(Comparator.comparingInt(String::length).reversed())
            .map(Endpoint::asPattern)
            .collect(joining("|"));
    String safe = longestFirst.isEmpty() ? message : message.replaceAll(longestFirst, "<hidden>");
    return safe.length() > 300 ? safe.substring(0, 300) + "…" : safe;
  }

  /** A value such as 1 is hidden only as a word, or it would garble every number. */
  private static String asPattern(String secret) {
    return secret.length() > 3
        ? Pattern.quote(secret)
        : "(?<![\\w.])" + Pattern.quote(secret) + "(?![\\w.])";
  }

  private static String checked(String given) {
    String text =
        given.strip().replaceFirst("^dns:///", "").replaceFirst("^(\\w+://[^/]*):(?=/|$)", "$1");
    try {
      URI uri = new URI(text.contains("://") ? text : "http://" + text);
      if (uri.getHost() == null
          && String.valueOf(uri.getRawAuthority()).matches("[\\w.-]*_[\\w.:-]*")) {
        throw new IllegalArgumentException(
            "Java's HTTP and gRPC clients take no underscore in a host's name; give the host an alias");
      }
      if (uri.getHost() != null
          && !text.matches("[\\w+-]+:/(?!/).*")
          && uri.getRawUserInfo() == null
          && Text.keyword(String.valueOf(uri.getScheme())).matches("https?")
          && uri.getPort() <= 65535) {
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

  /** One that cannot be sent must not cost the others: without its token, all would be rejected. */
  private static Map<String, String> parseHeaders(String text) {
    Map<String, String> headers = new LinkedHashMap<>();
    List<String> entries = Text.split(text, ',');
    for (int i = 0; i < entries.size(); i++) {
      try {
        ExportSettings.keyValue(entries.get(i), i)
            .forEach((name, value) -> headers.put(checkedHeader(name, value), value));
      } catch (IllegalArgumentException e) {
        Notices.warn(
            "otlp header " + e.getMessage(),
            "otlp: a header in OTEL_EXPORTER_OTLP_HEADERS, or a signal's own, is left out: "
                + e.getMessage());
      }
    }
    return headers;
  }

  private static String checkedHeader(String name, String value) {
    if (!name.matches("[\\w.-]+")) {
      throw new IllegalArgumentException("a header's name is letters, digits and _ . -");
    }
    if (RESERVED_HEADERS.contains(Text.keyword(name)) || !value.matches("[ -~]*")) {
      throw new IllegalArgumentException(
          "the header " + name + " is set by the protocol, or its value is not printable ASCII");
    }
    return Text.keyword(name);
  }
}
