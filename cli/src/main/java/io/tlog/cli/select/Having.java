package io.tlog.cli.select;

import io.tlog.cli.keys.Lookup;
import io.tlog.internal.wire.EventView;

/**
 * One {@code --having}: a condition that some event of a trace has to meet. Most events lack any
 * one key, so here {@code !=} needs the key to be there.
 */
final class Having implements Condition {
  private final Where condition;
  private final Lookup key;

  Having(String text) {
    try {
      condition = new Where(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(renamed(String.valueOf(e.getMessage())), e);
    }
    key = keyOf(text);
  }

  static Lookup keyOf(String condition) {
    return new Lookup(condition.replaceFirst("(?s)(!=|[=<>~]).*", "").strip());
  }

  private static String renamed(String message) {
    return message.replace("--where ", "--having ");
  }

  @Override
  public boolean isMetBy(EventView event) {
    return condition.isNegated()
        ? key.in(event) != null && !condition.isMetBy(event)
        : condition.isMetBy(event);
  }

  @Override
  public void survey(EventView event) {
    condition.survey(event);
  }

  @Override
  public String doubt() {
    return renamed(condition.doubt());
  }
}
