package io.tlog.internal.pipeline;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.Limits;
import java.util.LinkedHashMap;
import java.util.Map;

/** Labels by where they were set. Code wins over the environment, and both over a framework's. */
public record LabelSet(Map<String, ?> host, Map<String, ?> environment, Map<String, ?> code) {
  static final LabelSet EMPTY = new LabelSet(Map.of(), Map.of(), Map.of());

  public static Map<String, Object> toMap(Object[] pairs) {
    if (pairs.length % 2 != 0) {
      throw new IllegalArgumentException(
          "labels alternate keys and values, and one value is missing; Labels.parse reads a string of k=v pairs");
    }
    Map<String, Object> labels = new LinkedHashMap<>();
    for (int i = 0; i < pairs.length; i += 2) {
      if (!(pairs[i] instanceof String key)) {
        throw new IllegalArgumentException(
            "argument " + (i + 1) + " is a label's key, and must be a string");
      }
      labels.put(key, pairs[i + 1]);
    }
    return labels;
  }

  public LabelSet withCode(Map<String, ?> labels) {
    return new LabelSet(host, environment, new LinkedHashMap<>(labels));
  }

  public LabelSet withEnvironment(Map<String, ?> labels) {
    return new LabelSet(host, labels, code);
  }

  public LabelSet withHost(Map<String, ?> labels) {
    return new LabelSet(labels, environment, code);
  }

  /** OpenTelemetry's resource wins over all, as it does in the events that OpenTelemetry makes. */
  EncodedPairs encode(Hiding hiding, Map<String, ?> resource) {
    Map<String, Object> all = new LinkedHashMap<>(host);
    all.putAll(environment);
    all.putAll(code);
    all.putAll(resource);
    if (all.isEmpty()) {
      return EncodedPairs.NONE;
    }
    Encoder encoder = new Encoder();
    encoder.reset(hiding, 0);
    all.forEach(encoder::label);
    if (encoder.out.size() > Limits.LABEL_BYTES) {
      throw new IllegalArgumentException("the labels are over the limit of 256 KiB");
    }
    return encoder.out.toPairs();
  }
}
