package io.tlog.benchmarks.stress;

import io.tlog.internal.support.Pool;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** Two threads want the same entry: each has it alone, and sees all that the last owner wrote. */
@JCStressTest
@State
@Outcome(
    id = {"0, 1", "1, 0"},
    expect = Expect.ACCEPTABLE,
    desc = "One had it after the other.")
@Outcome(
    id = {"0, -1", "-1, 0"},
    expect = Expect.ACCEPTABLE,
    desc = "One found it taken.")
@Outcome(expect = Expect.FORBIDDEN, desc = "It was shared, or a write was lost.")
public class PoolStress {
  static final class Counter extends Pool.Entry {
    int uses;
  }

  private final Counter entry = new Counter();

  private int use() {
    if (!entry.tryClaim()) {
      return -1;
    }
    int before = entry.uses++;
    boolean held = entry.isHeld();
    entry.release();
    return held ? before : -2;
  }

  @Actor
  public void first(II_Result result) {
    result.r1 = use();
  }

  @Actor
  public void second(II_Result result) {
    result.r2 = use();
  }
}
