package io.tlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The figures that the manual gives for {@code tlog why}. {@code -Dwhy.seed} tries other incidents.
 */
class WhyAccuracyIT {
  private static final long FIRST_SEED = Long.getLong("why.seed", 1000);

  @TempDir Path folder;

  private Answer ask(Incidents incident) throws IOException {
    Path file = incident.write(folder.resolve("incident.tlog"));
    Answer answer =
        Answer.of(Stream.concat(Stream.of("why", file), incident.selection().stream()).toArray());
    Files.delete(file);
    assertThat((Long) answer.get("selected")).isPositive().isLessThan((Long) answer.get("total"));
    return answer;
  }

  @Test
  void putsThePlantedCauseFirst() throws IOException {
    List<String> missed = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      Incidents.Cause cause = List.of(Incidents.Cause.values()).get(i % 5);
      Incidents incident = new Incidents(FIRST_SEED + i, cause);
      Answer answer = ask(incident);
      List<Answer> told = answer.list("findings");
      if (told.isEmpty() || !incident.isCause(told.get(0).members())) {
        missed.add(
            cause
                + " "
                + (FIRST_SEED + i)
                + incident.selection()
                + told.stream().map(each -> each.get("text")).toList());
      }
    }
    System.out.println("why missed " + missed.size() + " of 100: " + missed);
    assertThat(missed).hasSizeLessThanOrEqualTo(5);
  }

  @Test
  void claimsNoCauseWhereThereIsNone() throws IOException {
    List<String> claims = new ArrayList<>();
    for (int i = 100; i < 200; i++) {
      Incidents incident = new Incidents(FIRST_SEED + i, Incidents.Cause.NONE);
      Answer answer = ask(incident);
      if (!answer.list("findings").isEmpty() || answer.get("cluster") != null) {
        claims.add((FIRST_SEED + i) + " " + incident.selection() + answer.each("findings", "text"));
      }
    }
    System.out.println("why claimed a cause in " + claims.size() + " of 100: " + claims);
    assertThat(claims).hasSizeLessThanOrEqualTo(5);
  }
}
