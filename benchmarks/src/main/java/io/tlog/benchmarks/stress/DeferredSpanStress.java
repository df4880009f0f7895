package io.tlog.benchmarks.stress;

import io.tlog.internal.span.Host;
import io.tlog.internal.span.OpenSpan;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Entry;
import io.tlog.otlp.internal.journal.Journal;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.I_Result;

/**
 * One thread has a deferred span's start written, as a log in it does, while another finishes it.
 */
@JCStressTest
@State
@Outcome(id = "1", expect = Expect.ACCEPTABLE, desc = "One whole span.")
@Outcome(id = "23", expect = Expect.ACCEPTABLE, desc = "A start, and then its finish.")
@Outcome(
    expect = Expect.FORBIDDEN,
    desc = "A start after its finish would go out as a second span.")
public class DeferredSpanStress {
  private static final ExportSettings SETTINGS = ExportSettings.defaults();
  private static final String KINDS = "" + Entry.WHOLE_SPAN + EventView.START + EventView.FINISH;
  private static final OpenSpan SPAN = new OpenSpan(Host.ofThreads(), 1, 1, 1, 1, "");

  static {
    SPAN.defer(new byte[0], 0, EncodedPairs.NONE);
  }

  private final Journal journal = new Journal(SETTINGS, new MemoryBudget(8192));

  public DeferredSpanStress() {
    journal.writer.defer(SPAN);
  }

  @Actor
  public void logger() {
    journal.writer.writeStart(event(EventView.LOG), Key.SPAN);
  }

  @Actor
  public void finisher() {
    journal.writer.append(event(EventView.FINISH));
  }

  private static EventView event(char kind) {
    EventWriter out = new EventWriter();
    out.begin(kind);
    out.ids(1, 1, SPAN.spanId);
    return out.endEvent(EncodedPairs.NONE);
  }

  @Arbiter
  public void worker(I_Result result) {
    for (Cursor at = journal.cursor();
        at.seek(Cursor.kinds(KINDS.toCharArray()), Long.MAX_VALUE);
        at.advance()) {
      result.r1 = result.r1 * 10 + KINDS.indexOf(at.entry().kind) + 1;
    }
  }
}
