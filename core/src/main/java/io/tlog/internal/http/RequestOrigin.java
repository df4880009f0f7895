package io.tlog.internal.http;

import io.tlog.internal.support.Text;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A request as its client made it, before any proxy. Anyone can send the headers that say so, so a
 * value that is malformed is skipped.
 *
 * @param client null if no proxy names one
 */
record RequestOrigin(String scheme, @Nullable Authority server, @Nullable String client) {

  static RequestOrigin of(Function<String, @Nullable String> headers, String ownScheme) {
    String hop = firstHop(headers, "Forwarded");
    List<String> forwarded = hop.isEmpty() ? List.of() : Text.split(hop, ';');
    String scheme =
        fromProxy(
            forwarded,
            "proto=",
            firstHop(headers, "X-Forwarded-Proto"),
            RequestOrigin::parseScheme);
    Authority server =
        fromProxy(forwarded, "host=", firstHop(headers, "X-Forwarded-Host"), Authority::parse);
    return new RequestOrigin(
        scheme != null ? scheme : ownScheme,
        server != null ? server : Authority.parse(headers.apply("Host")),
        fromProxy(
            forwarded, "for=", firstHop(headers, "X-Forwarded-For"), RequestOrigin::parseClient));
  }

  /** Parses a parameter of {@code Forwarded}, or else the older header of the same meaning. */
  private static <T> @Nullable T fromProxy(
      List<String> forwarded, String prefix, String older, Function<String, @Nullable T> parser) {
    for (String pair : forwarded) {
      if (pair.regionMatches(true, 0, prefix, 0, prefix.length())) {
        T value = parser.apply(pair.substring(prefix.length()).replace("\"", ""));
        if (value != null) {
          return value;
        }
      }
    }
    return older.isEmpty() ? null : parser.apply(older);
  }

  /** Each proxy appends to the list, so the first element is the one nearest to the client. */
  private static String firstHop(Function<String, @Nullable String> headers, String name) {
    String list = headers.apply(name);
    return list == null ? "" : list.split(",", 2)[0].strip();
  }

  private static @Nullable String parseScheme(String text) {
    String scheme = Text.keyword(text);
    return scheme.equals("http") || scheme.equals("https") ? scheme : null;
  }

  private static @Nullable String parseClient(String text) {
    Authority client = Authority.parse(text);
    if (client == null) {
      client = Authority.parse("[" + text + "]"); // X-Forwarded-For has IPv6 without brackets.
    }
    return client == null || client.host().equalsIgnoreCase("unknown") ? null : client.host();
  }
}
