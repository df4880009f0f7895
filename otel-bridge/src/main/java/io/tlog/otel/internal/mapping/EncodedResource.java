package io.tlog.otel.internal.mapping;

import io.tlog.internal.access.EncodedValues;
import io.tlog.internal.access.FieldWriter;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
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
  final byte[] trailer;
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
        all.put(name, EncodedValues.toObject(ownLabels, Cbor.skip(ownLabels, at)));
      }
    }
    FieldWriter encoder = new FieldWriter();
    encoder.reset(secretKeys, Limits.WRITTEN_EVENT_BYTES - Limits.LABEL_BYTES);
    CborWriter out = encoder.out;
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
    out.flushCutMark();
    trailer = out.toArray();
  }

  /** Whether this is the name that the SDK gives a service that has none. */
  public static boolean isPlaceholder(@Nullable Object value) {
    return value instanceof String name && name.startsWith("unknown_service");
  }
}
