package io.tlog.cli.why;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A trait that stands out from chance.
 *
 * @param score its distance from chance in standard deviations
 * @param probability that of its test, multiplied by the number of tests
 * @param shares how many of the selected requests and of the others have it
 * @param means for calls, their number in a request; for self time, the time of a call
 * @param gainedNanos how much longer the calls or the self time make a selected request
 * @param isNew whether it is a message or an exception that the first part of the input lacks
 * @param alike the traits that nearly the same requests have
 */
record Finding(
    Trait trait,
    double score,
    double probability,
    Contrast.Means shares,
    Contrast.@Nullable Means means,
    double gainedNanos,
    boolean isNew,
    List<Trait> alike) {
  Subject subject() {
    return trait.subject();
  }
}
