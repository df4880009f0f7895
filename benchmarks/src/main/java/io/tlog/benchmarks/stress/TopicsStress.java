package io.tlog.benchmarks.stress;

import io.tlog.internal.filter.Topics;
import io.tlog.internal.filter.Verbosity;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.ZZ_Result;

/**
 * Threads race on the cache of answers while the verbosity changes, and each gets the answer of its
 * own.
 */
@JCStressTest
@State
@Outcome(id = "true, false", expect = Expect.ACCEPTABLE, desc = "Each got its own answer.")
@Outcome(expect = Expect.FORBIDDEN, desc = "An answer crossed over, or was seen half made.")
public class TopicsStress {
  private static final Verbosity ON = Verbosity.parse("sql");
  private final Topics topics = new Topics("app");

  @Actor
  public void before(ZZ_Result result) {
    result.r1 = topics.isOn(ON, "sql", 0);
  }

  @Actor
  public void after(ZZ_Result result) {
    result.r2 = topics.isOn(Verbosity.NONE, "sql", 0);
  }
}
