package io.tlog.otel.internal.mapping;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.encode.Pairs;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.read.JavaValues;
import io.tlog.internal.span.HostSetup;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Limits;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A resource as the end of an event: {@code _R}, which says that OpenTelemetry made it, and labels.
 */
public final class EncodedResource {
  /** A header's value may have spaces, so it reaches to the next option or the end. */
  private static final Pattern HEADERS_OPTION =
      Pattern.compile("(-[-D]otel\\.exporter\\.otlp\\.(?:\\w+\\.)?headers=).*?(?= -|$)");

  final EncodedPairs trailer;
  final Hiding hiding;

  /** The process's own encoded labels fill in what the resource lacks. */
  public EncodedResource(
      Pairs attributes, int dropped, @Nullable String schemaUrl, byte[] ownLabels, Hiding hiding) {
    this.hiding = hiding;
    Map<String, @Nullable Object> all = new LinkedHashMap<>();
    attributes.forEach(all::put);
    boolean verbatim = all.keySet().stream().anyMatch(ResourceNames::isAlias);
    for (int at = 0; at < ownLabels.length; at = Cbor.skip(ownLabels, Cbor.skip(ownLabels, at))) {
      String name = ResourceNames.attribute(Key.unescape(Cbor.text(ownLabels, at, "")));
      if (!name.equals(HostSetup.SCHEMA_LABEL)
          && (!all.containsKey(name) || isPlaceholder(all.get(name)))) {
        all.put(name, JavaValues.read(ownLabels, Cbor.skip(ownLabels, at)));
      }
    }
    Encoder encoder = new Encoder();
    encoder.reset(hiding, Limits.WRITTEN_EVENT_BYTES - Limits.LABEL_BYTES);
    EventWriter out = encoder.out;
    out.key(Key.RESOURCE).beginMap();
    out.optionalText("schema", schemaUrl);
    if (dropped != 0) {
      out.text("dropped").integer(dropped);
    }
    if (verbatim) {
      out.text("verbatim").bool(true);
    }
    out.end();
    if (hiding != Hiding.NONE) {
      all.replaceAll(EncodedResource::withoutCredentials);
    }
    all.forEach((name, value) -> encoder.label(verbatim ? name : ResourceNames.label(name), value));
    trailer = out.toPairs();
  }

  /** Returns an attribute's value. A command line may have the exporter's headers as an option. */
  public static @Nullable Object withoutCredentials(String name, @Nullable Object value) {
    if (!name.startsWith("process.command")) {
      return value;
    }
    if (value instanceof List<?> words) {
      return words.stream().map(word -> withoutCredentials(name, word)).toList();
    }
    return value instanceof String text
        ? HEADERS_OPTION.matcher(text).replaceAll("$1" + Hiding.HIDDEN)
        : value;
  }

  /** Whether this is the name that the SDK gives a service that has none. */
  public static boolean isPlaceholder(@Nullable Object value) {
    return value instanceof String name && name.startsWith("unknown_service");
  }
}
