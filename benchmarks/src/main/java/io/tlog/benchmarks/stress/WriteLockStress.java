package io.tlog.benchmarks.stress;

import io.tlog.internal.support.WriteLock;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.I_Result;

/**
 * Two threads write under the lock: neither loses the other's write, and neither is left waiting.
 */
@JCStressTest
@State
@Outcome(id = "2", expect = Expect.ACCEPTABLE, desc = "One wrote after the other.")
@Outcome(expect = Expect.FORBIDDEN, desc = "A write was lost.")
public class WriteLockStress {
  private final WriteLock lock = new WriteLock();
  private int writes;

  private void write() {
    try {
      lock.run(() -> writes++);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Actor
  public void first() {
    write();
  }

  @Actor
  public void second() {
    write();
  }

  @Arbiter
  public void count(I_Result result) {
    result.r1 = writes;
  }
}
