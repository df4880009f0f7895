package io.tlog.internal.metric;

import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * The whole numbers of one sum, which a bound counter can add to directly. That skips every check,
 * so it is allowed only under the settings for which the checks found nothing else to do, and only
 * until the next collection wants an exemplar.
 */
@SuppressWarnings("serial") // It is never serialised.
public final class WholeSum extends LongAdder {
  /** Threads race on it, which at worst costs an exemplar. */
  @Nullable Object directUnder;

  public boolean isDirectUnder(Object settings) {
    return directUnder == settings;
  }
}
