package io.tlog.otlp.internal.proto;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.metric.PointWriter;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otlp.internal.config.RecordLimits;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Finds an event's group by the bytes that decide it, so that each group is encoded once. */
public final class Groups {
  private static final Key[] DECIDING = {Key.LOGGER, Key.SCOPE, Key.RESOURCE};
  private static final Key[] DECIDING_FOR_POINTS = {
    Key.LOGGER, Key.SCOPE, Key.RESOURCE, Key.MESSAGE, Key.DESCRIPTOR
  };
  private static final int SLOTS = 1024;

  private record Cached(Bytes key, Object defaults, Group group) {}

  private final @Nullable Cached[] cache = new Cached[SLOTS];
  private final Bytes key = new Bytes(256);
  private final ProtoWriter out = new ProtoWriter();
  private final MappedAttributes attributes = new MappedAttributes();
  private final CRC32C hash = new CRC32C();
  private final long mostBytes;
  private byte[] lastLabels = {};
  private int lastSlot;
  private int cachedBytes;

  public Groups(long mostBytes) {
    this.mostBytes = mostBytes;
  }

  /** The defaults are the resource of the run that recorded the event. */
  public Group of(EventView event, byte[] defaults) {
    key.setSize(0);
    for (Key deciding : event.has(Key.POINT) ? DECIDING_FOR_POINTS : DECIDING) {
      int at = event.at(deciding);
      if (at == Cbor.ABSENT) {
        key.add(Cbor.BREAK);
      } else {
        key.add(event.bytes(), at, Cbor.skip(event.bytes(), at) - at);
      }
    }
    event.copyLabels(key);
    if (!matches(cache[lastSlot], defaults)) {
      hash.reset();
      hash.update(key.array(), 0, key.size());
      lastSlot = (int) hash.getValue() & (SLOTS - 1);
      if (!matches(cache[lastSlot], defaults)) {
        remember(encode(event, defaults), defaults);
      }
    }
    return requireNonNull(cache[lastSlot]).group;
  }

  public Group resourceOf(EventView value, byte[] defaults) {
    return requireNonNull(of(value, defaults).parent);
  }

  /** Returns the labels that this process's own events had when they last changed. */
  public byte[] lastLabels() {
    return lastLabels;
  }

  private boolean matches(@Nullable Cached cached, byte[] defaults) {
    return cached != null
        && cached.defaults == defaults
        && Arrays.equals(cached.key.array(), 0, cached.key.size(), key.array(), 0, key.size());
  }

  private void remember(Group group, byte[] defaults) {
    cachedBytes += key.size() + group.overhead;
    if (cachedBytes > mostBytes) {
      Arrays.fill(cache, null);
      cachedBytes = 0;
    }
    Bytes copy = new Bytes(key.size());
    copy.add(key.array(), 0, key.size());
    cache[lastSlot] = new Cached(copy, defaults, group);
  }

  private Group encode(EventView event, byte[] defaults) {
    byte[] b = event.bytes();
    if (!event.has(Key.RESOURCE)) {
      Bytes labels = new Bytes(64);
      event.copyLabels(labels);
      lastLabels = labels.toArray();
    }
    out.reset();
    int message = out.begin(1);
    ValueEncoder.attributes(
        out, 1, attributes.ofResource(event, defaults), RecordLimits.Attributes.ANY);
    out.count(2, (int) Cbor.integer(b, event.at(Key.RESOURCE, "dropped"), 0));
    out.end(message);
    out.text(3, b, MappedAttributes.schemaOf(event));
    Group resource = close(null, 1);

    message = out.begin(1);
    out.string(1, OtelHost.scopeName(event));
    out.text(2, b, event.at(Key.SCOPE, "version"));
    ValueEncoder.attributes(
        out,
        3,
        attributes.ofMap(b, event.at(Key.SCOPE, "attributes")),
        RecordLimits.Attributes.ANY);
    out.count(4, (int) Cbor.integer(b, event.at(Key.SCOPE, "dropped"), 0));
    out.end(message);
    out.text(3, b, event.at(Key.SCOPE, "schema"));
    Group scope = close(resource, 2);
    return event.has(Key.POINT) && event.kind() == EventView.METRIC ? metric(event, scope) : scope;
  }

  private Group metric(EventView event, Group scope) {
    byte[] b = event.bytes();
    MetricEncoder.Type type = MetricEncoder.Type.of(event);
    out.text(1, b, event.at(Key.MESSAGE));
    out.text(2, b, event.at(Key.DESCRIPTOR, "help"));
    out.text(3, b, event.at(Key.DESCRIPTOR, "unit"));
    ValueEncoder.attributes(
        out,
        12,
        attributes.ofMap(b, event.at(Key.DESCRIPTOR, "metadata")),
        RecordLimits.Attributes.ANY);
    Group metric = close(scope, 2);
    out.number(
        2,
        Math.max(
            0,
            PointWriter.TEMPORALITIES.indexOf(
                Cbor.text(b, event.at(Key.DESCRIPTOR, "temporality"), ""))));
    out.number(3, Cbor.isTrue(b, event.at(Key.DESCRIPTOR, "monotonic")) ? 1 : 0);
    return close(metric, type.inMetric);
  }

  private Group close(@Nullable Group parent, int field) {
    Group group = new Group(parent, field, out.toArray());
    out.reset();
    return group;
  }
}
