package io.tlog.benchmarks.stress;

import io.tlog.internal.support.Environment;
import io.tlog.internal.wire.EventView;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Journal;
import java.util.Map;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.I_Result;

/** The worker reads with no lock while a caller appends, across the end of a segment. */
@JCStressTest
@State
@Outcome(
    id = {"0", "1", "12"},
    expect = Expect.ACCEPTABLE,
    desc = "Whole events, in order.")
@Outcome(expect = Expect.FORBIDDEN, desc = "An event was skipped, or seen half written.")
public class JournalStress {
  private static final ExportSettings SETTINGS = new ExportSettings(new Environment(Map.of()));

  static {
    SETTINGS.queueBytes = 512; // So that each event needs a segment.
  }

  private final Journal journal = new Journal(SETTINGS, new MemoryBudget(512));

  @Actor
  public void caller() {
    for (byte time = 1; time <= 2; time++) {
      journal.writer.append(
          new EventView().parse(new byte[] {(byte) 0xBF, 0x62, '_', 't', time, (byte) 0xFF}));
    }
  }

  @Actor
  public void worker(I_Result result) {
    for (Cursor at = journal.cursor();
        at.seek(Cursor.kinds(EventView.LOG), Long.MAX_VALUE);
        at.advance()) {
      result.r1 = result.r1 * 10 + (int) at.load().time();
    }
  }
}
