package io.tlog.internal.hide;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;

import io.tlog.internal.support.RecentMap;
import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The values of the headers that an exporter has sent lately. A server's answer may echo them, and
 * a transport's debug logs print them. Any header may be a credential, so all count. Its monitor
 * guards it.
 */
public final class Credentials {
  /** Those of all exporters. */
  static final Credentials OF_PROCESS = new Credentials();

  private static final int LONGEST_WORD = 3;

  private final Map<String, Boolean> values = new RecentMap<>(256);
  private @Nullable Pattern anyOfThem;

  /** Call it before each request, so that a value which is still in use is not forgotten. */
  public void remember(Map<String, String> headers) {
    headers.forEach(
        (name, value) -> {
          add(name, value);
          OF_PROCESS.add(name, value);
        });
  }

  private synchronized void add(String name, String value) {
    List<String> forms = new ArrayList<>(List.of(value));
    // A server may echo only the token of "Bearer token".
    Text.split(value, ' ').stream().skip(1).forEach(forms::add);
    if (name.endsWith("-bin")) {
      // gRPC sends such a header in Base64.
      forms.add(Base64.getEncoder().withoutPadding().encodeToString(value.getBytes(US_ASCII)));
    }
    for (String form : forms) {
      if (!form.isBlank() && values.put(form, true) == null) {
        anyOfThem = null;
      }
    }
  }

  public String hideIn(String text) {
    Pattern pattern = pattern();
    return pattern == null ? text : pattern.matcher(text).replaceAll(Hiding.HIDDEN);
  }

  private synchronized @Nullable Pattern pattern() {
    if (anyOfThem == null && !values.isEmpty()) {
      anyOfThem =
          Pattern.compile(
              values.keySet().stream()
                  .sorted(Comparator.comparingInt(String::length).reversed())
                  .map(Credentials::asPattern)
                  .collect(joining("|")));
    }
    return anyOfThem;
  }

  /** A value such as 1 is hidden only as a word, or it would garble every number. */
  private static String asPattern(String value) {
    return value.length() > LONGEST_WORD
        ? Pattern.quote(value)
        : "(?<![\\w.])" + Pattern.quote(value) + "(?![\\w.])";
  }
}
