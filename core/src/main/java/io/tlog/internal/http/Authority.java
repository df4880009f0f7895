package io.tlog.internal.http;

import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A host and its port, as in a URL or a {@code Host} header. {@link java.net.URI} cannot parse
 * these, because it finds no host in a name with an underscore.
 *
 * @param host a name or an address, without the brackets of IPv6
 * @param port -1 if none is given
 */
record Authority(String host, int port) {
  private static final Pattern HOST_AND_PORT =
      Pattern.compile(
          "(?:\\[([\\p{XDigit}:.]{2,45}(?:%[\\w.-]{1,64})?)]|([\\w.~-]{1,255}))(?::(\\d{1,5})?)?");

  /**
   * A service is called by the same name again and again. Threads race on it, and any entry will
   * do.
   */
  private static @Nullable Parsed last;

  private record Parsed(String text, @Nullable Authority authority) {}

  /** Returns null unless the text is a host with an optional port. */
  static @Nullable Authority parse(@Nullable String text) {
    if (text == null) {
      return null;
    }
    Parsed known = last;
    if (known == null || !known.text.equals(text)) {
      known = new Parsed(text, match(text));
      last = known;
    }
    return known.authority;
  }

  private static @Nullable Authority match(String text) {
    Matcher parts = HOST_AND_PORT.matcher(text);
    if (!parts.matches()) {
      return null;
    }
    int port = parts.group(3) == null ? -1 : Integer.parseInt(parts.group(3));
    String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
    return port > 0xFFFF ? null : new Authority(host, port);
  }

  /** Adds this as the span's server. The scheme decides a port that is not given. */
  void describeServer(BiConsumer<String, Object> fields, String scheme) {
    int usual = "https".equalsIgnoreCase(scheme) ? 443 : 80;
    fields.accept("server.address", host);
    fields.accept("server.port", port < 0 ? usual : port);
  }
}
