package io.tlog.cli.otlp;

import com.google.protobuf.ByteString;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.tlog.internal.encode.Pairs;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads OTLP's attributes and ids. */
final class ProtoValues {
  private ProtoValues() {}

  static Pairs pairs(List<KeyValue> attributes) {
    return action ->
        attributes.forEach(pair -> action.accept(pair.getKey(), plain(pair.getValue())));
  }

  static @Nullable Object plain(AnyValue value) {
    return switch (value.getValueCase()) {
      case STRING_VALUE -> value.getStringValue();
      case BOOL_VALUE -> value.getBoolValue();
      case INT_VALUE -> value.getIntValue();
      case DOUBLE_VALUE -> value.getDoubleValue();
      case BYTES_VALUE -> value.getBytesValue().toByteArray();
      case ARRAY_VALUE ->
          value.getArrayValue().getValuesList().stream().map(ProtoValues::plain).toList();
      case KVLIST_VALUE -> {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        pairs(value.getKvlistValue().getValuesList()).forEach(members::put);
        yield members;
      }
      default -> null;
    };
  }

  /** Eight bytes of an id, or 0 if it is not of that size. */
  static long half(ByteString id, int size, int half) {
    return id.size() == size ? id.asReadOnlyByteBuffer().slice().getLong(8 * half) : 0;
  }
}
