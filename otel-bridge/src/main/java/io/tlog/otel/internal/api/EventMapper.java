package io.tlog.otel.internal.api;

import io.tlog.internal.support.Pool;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otel.internal.mapping.MappedSpan;

/** What it takes to give one event to the API, on loan to one thread. */
public final class EventMapper extends Pool.Entry {
  private static final Pool<EventMapper> POOL =
      new Pool<>() {
        @Override
        protected EventMapper create() {
          return new EventMapper();
        }
      };

  public final EventView view = new EventView();
  final MappedSpan span = new MappedSpan();
  final MappedAttributes attributes = new MappedAttributes();
  final ApiValues values = new ApiValues();

  private EventMapper() {}

  public static EventMapper acquire() {
    return POOL.acquire();
  }

  /**
   * Like {@link OtelHost#scopeName}, for the event in the view, and without decoding it each time.
   */
  String scopeName() {
    return view.has(Key.LOGGER)
        ? values.name(view.bytes(), view.at(Key.LOGGER))
        : OtelHost.scopeName(view);
  }
}
