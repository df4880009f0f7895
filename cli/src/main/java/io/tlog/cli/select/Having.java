package io.tlog.cli.select;

import io.tlog.internal.wire.EventView;

/**
 * One {@code --having}: a condition that some event of a trace has to meet. Most events lack any
 * one key, so here {@code !=} needs the key to be there.
 */
final class Having implements Condition {
  private final Where condition;

  Having(String text) {
    try {
      condition = new Where(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(renamed(String.valueOf(e.getMessage())), e);
    }
  }

  private static String renamed(String message) {
    return message.replace("--where ", "--having ");
  }

  @Override
  public boolean isMetBy(EventView event) {
    return condition.isNegated()
        ? condition.key.in(event) != null && !condition.isMetBy(event)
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
