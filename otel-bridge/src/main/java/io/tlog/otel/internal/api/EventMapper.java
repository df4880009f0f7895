package io.tlog.otel.internal.api;

import io.tlog.internal.support.Pool;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otel.internal.mapping.MappedSpan;

/** The reused objects that map one event to the API's types, on loan to one thread. */
final class EventMapper extends Pool.Entry {
  private static final Pool<EventMapper> POOL =
      new Pool<>() {
        @Override
        protected EventMapper create() {
          return new EventMapper();
        }
      };

  final MappedSpan span = new MappedSpan();
  final MappedAttributes attributes = new MappedAttributes();
  final ApiValues values = new ApiValues();

  private EventMapper() {}

  static EventMapper acquire() {
    return POOL.acquire();
  }

  /** Like {@link OtelHost#scopeName}, without decoding it each time. */
  String scopeName(EventView event) {
    return event.has(Key.LOGGER)
        ? values.name(event.bytes(), event.at(Key.LOGGER))
        : OtelHost.scopeName(event);
  }
}
