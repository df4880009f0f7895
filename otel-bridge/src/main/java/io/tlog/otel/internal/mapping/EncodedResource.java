package io.tlog.otel.internal.mapping;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.encode.Pairs;
import io.tlog.internal.read.JavaValues;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Limits;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A resource as the end of an event: {@code _R}, which says that OpenTelemetry made it, and labels.
 */
public final class EncodedResource {
  final EncodedPairs trailer;
  final Predicate<String> secretKeys;

  /** The process's own encoded labels fill in what the resource lacks. */
  public EncodedResource(
      Pairs attributes,
      int dropped,
      @Nullable String schemaUrl,
      byte[] ownLabels,
      Predicate<String> secretKeys) {
    this.secretKeys = secretKeys;
    Map<String, @Nullable Object> all = new LinkedHashMap<>();
    attributes.forEach(all::put);
    boolean verbatim = all.keySet().stream().anyMatch(ResourceNames::isAlias);
    for (int at = 0; at < ownLabels.length; at = Cbor.skip(ownLabels, Cbor.skip(ownLabels, at))) {
      String name = ResourceNames.attribute(Key.unescape(Cbor.text(ownLabels, at, "")));
      if (!all.containsKey(name) || isPlaceholder(all.get(name))) {
        all.put(name, JavaValues.read(ownLabels, Cbor.skip(ownLabels, at)));
      }
    }
    Encoder encoder = new Encoder();
    encoder.reset(secretKeys, Limits.WRITTEN_EVENT_BYTES - Limits.LABEL_BYTES);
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
    all.forEach((name, value) -> encoder.label(verbatim ? name : ResourceNames.label(name), value));
    trailer = out.toPairs();
  }

  /** Whether this is the name that the SDK gives a service that has none. */
  public static boolean isPlaceholder(@Nullable Object value) {
    return value instanceof String name && name.startsWith("unknown_service");
  }
}
