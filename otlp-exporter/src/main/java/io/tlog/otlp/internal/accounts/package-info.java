/**
 * What every other part of the exporter reports to: the counts of events, and the memory budget.
 */
@NullMarked
package io.tlog.otlp.internal.accounts;

import org.jspecify.annotations.NullMarked;
