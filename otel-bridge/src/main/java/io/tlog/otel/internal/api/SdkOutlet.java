package io.tlog.otel.internal.api;

import java.util.Set;
import java.util.function.Predicate;

/**
 * One of our processors or exporters in a host's SDK, as the bridge to that host sees it.
 *
 * <p>In the Java agent's extension it belongs to another copy of tlog, and is called by reflection.
 * So its methods have only the JDK's types.
 */
public interface SdkOutlet {
  /** Says that the bridge leaves no place to this outlet, which spares each echo a search. */
  Predicate<String> EVERYWHERE = place -> true;

  /** Returns the kind of event that it takes, which for spans is the finish. */
  char kind();

  /** Returns what identifies the pipeline that it writes to. */
  Object pipeline();

  /** Returns the places to which that pipeline sends its kind of event. */
  Set<String> places();

  /** Whether that pipeline has a host of its own. */
  boolean isBridged();

  /**
   * Has it leave out an event that the bridge has added to a span, because its places have that
   * log.
   */
  void dropSpanEvent(String spanId, long time);

  /** Adds to what is run when the SDK shuts it down. */
  void onShutdown(Runnable action);

  /** Whether the SDK has not shut it down. */
  boolean isOpen();

  /**
   * Tells it of the bridge.
   *
   * @param writtenDirectly whether the bridge's pipeline writes its events to a place itself, so
   *     that their echo must not go there
   */
  void attach(Predicate<String> writtenDirectly);

  /** Names the places to which the host's own exporters send all of its data. */
  void leaveOut(Set<String> backendsOfHost);
}
