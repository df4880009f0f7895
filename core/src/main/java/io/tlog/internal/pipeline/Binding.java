package io.tlog.internal.pipeline;

import io.tlog.internal.filter.Thresholds;
import io.tlog.internal.filter.Topics;
import io.tlog.internal.support.TransportLoggers;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What a logger adds to each of its events, encoded once. */
public final class Binding {
  private static final int MOST_NAMES = 10_000;
  private static final Map<String, Topics> TOPICS_BY_NAME = new ConcurrentHashMap<>();

  public final Topics topics;
  public final Thresholds.Threshold threshold;
  public final List<String> tags;
  public final int skip;

  /**
   * Whether the logger is one of a library that carries exports, and so may print their headers.
   */
  public final boolean isOfTransport;

  /** The user's pairs. */
  public final EncodedPairs fields;

  /** The built-in pairs. */
  public final EncodedPairs header;

  private final Source source;
  private final Thresholds levels;

  /** For outputs that select loggers. Threads may race on it, since either result will do. */
  private @Nullable Routes routes;

  private record Source(String name, List<String> tags, boolean json, String origin) {
    EncodedPairs encode() {
      EventWriter out = new EventWriter();
      if (!name.isEmpty()) {
        out.key(Key.LOGGER).text(name);
      }
      if (!tags.isEmpty()) {
        out.key(Key.TAGS).head(Cbor.ARRAY, tags.size());
        tags.forEach(tag -> out.tag(Tag.TAG).text(tag));
      }
      if (json) {
        out.key(Key.AS_JSON).bool(true);
      }
      if (!origin.isEmpty()) {
        out.key(Key.ORIGIN).text(origin);
      }
      return out.toPairs();
    }
  }

  private Binding(Thresholds levels, Source source, EncodedPairs fields, int skip) {
    this.levels = levels;
    this.source = source;
    this.fields = fields;
    this.skip = skip;
    topics = topicsOf(source.name);
    threshold = levels.of(source.name);
    header = source.encode();
    tags = source.tags;
    isOfTransport = TransportLoggers.includes(source.name);
  }

  private Binding(Binding other, EncodedPairs fields, int skip) {
    this.fields = fields;
    this.skip = skip;
    levels = other.levels;
    source = other.source;
    topics = other.topics;
    threshold = other.threshold;
    header = other.header;
    tags = other.tags;
    isOfTransport = other.isOfTransport;
    routes = other.routes;
  }

  public static Binding root(Pipeline pipeline) {
    return new Binding(pipeline.levels, new Source("", List.of(), false, ""), EncodedPairs.NONE, 0);
  }

  /** Loggers of one name share their answers, so that asking for a logger in a loop is cheap. */
  private static Topics topicsOf(String name) {
    if (TOPICS_BY_NAME.size() >= MOST_NAMES) {
      TOPICS_BY_NAME.clear();
    }
    return TOPICS_BY_NAME.computeIfAbsent(name, Topics::new);
  }

  private Binding from(Source other) {
    return new Binding(levels, other, fields, skip);
  }

  /** Returns where this logger's events go under these settings. */
  public Routes routes(Settings settings) {
    if (!settings.selectsLoggers) {
      return settings.routes;
    }
    Routes known = routes;
    if (known == null || known.all != settings.outputs) {
      known = new Routes(settings.outputs, source.name, tags, settings.host);
      routes = known;
    }
    return known;
  }

  public String name() {
    return source.name;
  }

  public Binding withName(@Nullable String name) {
    return from(new Source(String.valueOf(name), tags, source.json, source.origin));
  }

  public Binding withTags(@Nullable String @Nullable [] more) {
    Set<String> all = new LinkedHashSet<>(tags);
    for (String tag : more == null ? new String[1] : more) {
      all.add(String.valueOf(tag));
    }
    return from(new Source(source.name, List.copyOf(all), source.json, source.origin));
  }

  public Binding asJson() {
    return from(new Source(source.name, tags, true, source.origin));
  }

  public Binding withOrigin(String origin) {
    return from(new Source(source.name, tags, source.json, origin));
  }

  public Binding withFields(EncodedPairs all) {
    return new Binding(this, all, skip);
  }

  public Binding withSkip(int more) {
    return new Binding(this, fields, skip + Math.max(0, more));
  }
}
