package io.tlog.internal.span;

import java.util.Map;
import java.util.Set;

/**
 * What a host has decided, so that a pipeline can obey it. The defaults are those of a host that
 * has decided nothing.
 *
 * <p>A <em>place</em> identifies a destination whatever its options, also to another copy of this
 * library. A <em>kind</em> is an event's, and for spans it is the finish.
 */
public interface HostSetup {
  HostSetup NONE = new HostSetup() {};

  /** The beginning of the place of an OTLP backend. */
  String OTLP = "otlp://";

  /**
   * The label that says that an event's labels are its whole resource. Its value is the schema's
   * URL.
   */
  String SCHEMA_LABEL = "_schema";

  /**
   * Whether the host itself brings tlog's events to the place, so that they must not go there
   * directly too.
   */
  default boolean delivers(char kind, String place) {
    return false;
  }

  /** Returns the places to which the host's own OTLP exporters send. */
  default Set<String> backends(char kind) {
    return Set.of();
  }

  /** Whether any of the host's own data comes to the place through tlog. */
  default boolean feeds(String place) {
    return false;
  }

  /** Whether the host's own logs come to the place through tlog. */
  default boolean feedsLogs(String place) {
    return false;
  }

  /** Returns the host's resource as labels, or none if it is not known. */
  default Map<String, ?> resource() {
    return Map.of();
  }

  /** Whether its SDK has ended, so that its own exporters deliver nothing more. */
  default boolean hasShutDown() {
    return false;
  }

  default boolean hasViews() {
    return false;
  }

  /** Whether its sampler drops some traces at their start. */
  default boolean samplesOut() {
    return false;
  }

  /** Whether the host has left a local root of this trace out because of {@code TLOG_SKIP}. */
  default boolean hasSkipped(long traceLow) {
    return false;
  }

  /**
   * Has the host's own spans follow the pipeline's hold and its {@code TLOG_SKIP} from now on, and
   * returns whether they can. It may be called again.
   */
  default boolean followSpans() {
    return true;
  }
}
