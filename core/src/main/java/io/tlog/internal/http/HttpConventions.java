package io.tlog.internal.http;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
import java.net.URL;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What OpenTelemetry's HTTP semantic conventions ask of client and server spans. It uses no HTTP
 * class, so that any server or client can be described. Credentials and queries are left out.
 */
public final class HttpConventions {
  public static final int FIRST_SERVER_ERROR = 500;
  public static final int FIRST_CLIENT_ERROR = 400;

  private static final String USUAL_METHODS =
      "CONNECT,DELETE,GET,HEAD,OPTIONS,PATCH,POST,PUT,QUERY,TRACE";

  /** A server may accept any text as the protocol of a request line. */
  private static final Pattern PROTOCOL = Pattern.compile("HTTP/(\\d(?:\\.\\d)?)");

  private static final Pattern URL =
      Pattern.compile("(?:([^:/?#]+)://(?:[^/?#]*@)?([^/?#]*))?([^?#]*)");

  private final Set<String> knownMethods;

  public HttpConventions() {
    String chosen = Environment.PROCESS.get("OTEL_INSTRUMENTATION_HTTP_KNOWN_METHODS");
    knownMethods = Set.copyOf(Text.split(chosen.isEmpty() ? USUAL_METHODS : chosen, ','));
  }

  /** An unknown method stays out of the name, or a client could make any number of names. */
  public String spanName(String method, @Nullable String route) {
    String name = knownMethods.contains(method) ? method : "HTTP";
    return route == null ? name : name + " " + route;
  }

  public void describeMethod(String method, BiConsumer<String, Object> fields) {
    String recorded = knownMethods.contains(method) ? method : "_OTHER";
    fields.accept("http.request.method", recorded);
    if (!recorded.equals(method)) {
      fields.accept("http.request.method_original", method);
    }
  }

  /** Describes where a client sends its request. */
  public static void describeTarget(String url, BiConsumer<String, Object> fields) {
    Matcher parts = URL.matcher(url);
    if (!parts.lookingAt() || parts.group(1) == null) {
      fields.accept("url.full", withoutQuery(url).replaceAll("(?<=//)[^/]*@", ""));
      return;
    }
    fields.accept("url.full", parts.group(1) + "://" + parts.group(2) + parts.group(3));
    Authority server = Authority.parse(parts.group(2));
    if (server != null) {
      server.describeServer(fields, parts.group(1));
    }
  }

  private static @Nullable String versionOf(String protocol) {
    if (protocol.equals("HTTP/1.1")) {
      return "1.1";
    }
    Matcher version = PROTOCOL.matcher(protocol);
    return version.matches() ? version.group(1) : null;
  }

  public static String withoutQuery(String url) {
    for (int i = 0; i < url.length(); i++) {
      if (url.charAt(i) == '?' || url.charAt(i) == '#') {
        return url.substring(0, i);
      }
    }
    return url;
  }

  /**
   * A request as a server received it.
   *
   * @param headers gives all lines of a header, joined by commas
   * @param protocol as in the request line
   */
  public record Received(
      Function<String, @Nullable String> headers,
      String scheme,
      @Nullable String peerAddress,
      int peerPort,
      @Nullable String protocol) {
    /** Describes who sent it, and to whom. */
    public void describe(BiConsumer<String, Object> fields) {
      RequestOrigin origin = RequestOrigin.of(headers, scheme);
      fields.accept("url.scheme", origin.scheme());
      if (origin.server() != null) {
        origin.server().describeServer(fields, origin.scheme());
      }
      if (peerAddress != null) {
        fields.accept("client.address", requireNonNullElse(origin.client(), peerAddress));
        fields.accept("network.peer.address", peerAddress);
        fields.accept("network.peer.port", peerPort);
      }
      String version = versionOf(requireNonNullElse(protocol, ""));
      if (version != null) {
        fields.accept("network.protocol.version", version);
      }
      String agent = headers.apply("User-Agent");
      if (agent != null) {
        fields.accept("user_agent.original", agent);
      }
    }
  }

  /**
   * Describes how a request ended, and returns whether it failed.
   *
   * @param status not positive if no response was sent or received
   * @param firstErrorStatus the lowest status that fails this kind of span
   */
  public static boolean describeOutcome(
      int status,
      int firstErrorStatus,
      @Nullable Throwable error,
      BiConsumer<String, Object> fields) {
    if (status > 0) {
      fields.accept("http.response.status_code", status);
    }
    boolean failed = error != null || status >= firstErrorStatus;
    if (failed) {
      fields.accept(
          "error.type", error != null ? error.getClass().getName() : Integer.toString(status));
    }
    return failed;
  }
}
