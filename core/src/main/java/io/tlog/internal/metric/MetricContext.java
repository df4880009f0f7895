package io.tlog.internal.metric;

import io.tlog.internal.hide.Hiding;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.EventClock;

/**
 * What a value needs from its pipeline's settings. A change of the settings makes a new one, which
 * outdates every cached look-up.
 *
 * @param totals whether a destination collects totals
 * @param exponential whether one of those wants exponential buckets
 */
public record MetricContext(
    MetricRegistry registry,
    Host host,
    boolean toHost,
    EventClock clock,
    Hiding hiding,
    boolean totals,
    boolean exponential) {}
