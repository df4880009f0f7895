package io.tlog.cli.why;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.partitioningBy;

import io.tlog.cli.keys.Lookup;
import io.tlog.cli.select.RequestSelection;
import io.tlog.cli.terminal.Stdout;
import io.tlog.cli.view.Json;
import io.tlog.cli.view.Table;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The answer of {@code tlog why}: what was selected, what sets it apart, and how it fails. */
public final class Explanation {
  private static final int MOST_NAMES = 5;
  private static final int MOST_SYMPTOMS = 3;

  /** With fewer selected requests, only a very rare trait can stand out. */
  private static final int FEW = 10;

  private final Sample.Unit unit;
  private final List<Sample.Group> groups;
  private final Contrast contrast;
  private final List<Statement> findings = new ArrayList<>();
  private final List<Statement> symptoms = new ArrayList<>();
  private final List<Statement> background = new ArrayList<>();
  private final Optional<Statement> cluster;
  private final Set<String> ignored;

  Explanation(Sample sample, RequestSelection selection, List<Lookup> fields) {
    unit = unitOf(sample);
    groups = sample.groupsOf(unit);
    contrast = contrastOf(groups);
    Restatements restatements = new Restatements(selection, contrast.rows);
    Search search = new Search(contrast, restatements);
    Map<Boolean, List<Finding>> bySymptom =
        search.run(subject -> true, fields).stream().collect(partitioningBy(search::isSymptom));
    state(requireNonNull(bySymptom.get(false)), contrast, findings);
    state(requireNonNull(bySymptom.get(true)), contrast, symptoms);
    cluster =
        selection.isByTime()
            ? Optional.empty()
            : search.whenTheyCluster().map(finding -> new Statement(finding, contrast));
    ignored = search.ignored;
    if (unit == Sample.Unit.ONE_LOG && selection.isByDuration() && !groups.isEmpty()) {
      Notices.tell(
          "--slower needs spans or trace ids; for a field, write --where 'duration_ms>500'");
    }
    if (unit != Sample.Unit.ONE_LOG && selection.isByTime()) {
      // A pool or a scheduler logs outside any request, and what it has begun to say may be the
      // cause.
      Contrast logs = contrastOf(sample.groupsOf(Sample.Unit.ONE_LOG));
      List<Finding> found =
          new Search(logs, new Restatements(selection, logs.rows))
              .run(subject -> !subject.isField(), List.of());
      state(
          found.stream().filter(finding -> finding.shares().others() == 0).toList(),
          logs,
          background);
    }
  }

  /**
   * Returns the fullest kind of request of which some are selected, or else of which there are any.
   */
  private static Sample.Unit unitOf(Sample sample) {
    return Stream.concat(
            Stream.of(Sample.Unit.values())
                .filter(
                    unit ->
                        sample.groupsOf(unit).stream()
                            .anyMatch(group -> group.selected().total > 0)),
            Stream.of(Sample.Unit.values()).filter(unit -> !sample.groupsOf(unit).isEmpty()))
        .findFirst()
        .orElse(Sample.Unit.SPANS);
  }

  private static Contrast contrastOf(List<Sample.Group> groups) {
    return new Contrast(
        groups.stream()
            .filter(group -> group.selected().total > 0 && group.others().total > 0)
            .toList());
  }

  private static void state(List<Finding> found, Contrast contrast, List<Statement> statements) {
    Ranking.of(found, contrast)
        .forEach(finding -> statements.add(new Statement(finding, contrast)));
  }

  private long selected() {
    return groups.stream().mapToLong(group -> group.selected().total).sum();
  }

  private long total() {
    return selected() + groups.stream().mapToLong(group -> group.others().total).sum();
  }

  private List<Sample.Group> touched() {
    return groups.stream().filter(group -> group.selected().total > 0).toList();
  }

  private boolean isSampled() {
    return contrast.rows.size()
        < contrast.groups.stream()
            .mapToLong(group -> group.selected().total + group.others().total)
            .sum();
  }

  public void print(int top) throws IOException {
    printSelection();
    Stdout.line("");
    if (contrast.groups.isEmpty()) {
      Stdout.line(
          selected() == 0
              ? "There is nothing to explain."
              : "There are no others of the same service and name to compare them with.");
      return;
    }
    if (findings.isEmpty()) {
      Stdout.line(
          (symptoms.isEmpty() && background.isEmpty() ? "Nothing" : "No cause")
              + " stands out from chance."
              + (selected() < FEW ? " With so few selected, little could." : ""));
      Stdout.line("");
    }
    printAll("", findings, top);
    printAll("How it shows:", symptoms, Math.min(top, MOST_SYMPTOMS));
    printAll("New in the logs outside requests:", background, Math.min(top, MOST_SYMPTOMS));
    if (findings.size() > top) {
      Stdout.line((findings.size() - top) + " weaker findings are not shown; --top shows more.");
    }
    if (!ignored.isEmpty()) {
      line("", "Left out, because they restate the selection: " + String.join(", ", ignored));
    }
    if (isSampled()) {
      Stdout.line(
          "The shares are of a random sample of " + Statement.count(contrast.rows.size()) + ".");
    }
  }

  private void printSelection() throws IOException {
    Stdout.line(
        Stdout.paint(
            "1",
            Statement.count((double) selected())
                + " of "
                + Statement.count((double) total())
                + (unit == Sample.Unit.ONE_LOG ? " logs" : " requests")
                + " are selected."));
    List<Sample.Group> touched = touched();
    for (Sample.Group group : touched.subList(0, Math.min(touched.size(), MOST_NAMES))) {
      if (!group.name().text().isEmpty()) {
        long chosen = group.selected().total;
        line(
            "  ",
            group.name().text()
                + ": "
                + (group.others().total == 0
                    ? "all "
                        + Statement.count((double) chosen)
                        + ", so there are none to compare with"
                    : Statement.count((double) chosen)
                        + " of "
                        + Statement.count((double) (chosen + group.others().total))));
      }
    }
    if (touched.size() > MOST_NAMES) {
      Stdout.line("  and " + (touched.size() - MOST_NAMES) + " more names");
    }
    if (cluster.isPresent()) {
      line(
          "",
          cluster.get().headline() + ": " + cluster.get().shares().substring("in ".length()) + ".");
    }
  }

  private static void printAll(String heading, List<Statement> statements, int most)
      throws IOException {
    if (!heading.isEmpty() && !statements.isEmpty()) {
      Stdout.line(heading);
    }
    for (int i = 0; i < Math.min(most, statements.size()); i++) {
      Statement statement = statements.get(i);
      Stdout.line(
          (heading.isEmpty() ? (i + 1) + ". " : " - ")
              + Stdout.paint("1", Text.oneLine(statement.headline())));
      for (String detail : statement.details()) {
        line("   ", detail);
      }
      Stdout.line("");
    }
  }

  private static void line(String indent, String text) throws IOException {
    Stdout.line(indent + Table.shorten(Text.oneLine(text), 400));
  }

  public void printJson(int top) throws IOException {
    Json.print(
        Json.object(
            "unit", unit == Sample.Unit.ONE_LOG ? "log" : "request",
            "selected", selected(),
            "total", total(),
            "sampled", isSampled(),
            "names",
                touched().stream()
                    .map(
                        group ->
                            Json.object(
                                "service",
                                group.name().service(),
                                "name",
                                group.name().name(),
                                "selected",
                                group.selected().total,
                                "others",
                                group.others().total))
                    .toList(),
            "cluster", cluster.map(Statement::toJson).orElse(null),
            "findings", toJson(findings, top),
            "symptoms", toJson(symptoms, top),
            "outside_requests", toJson(background, top),
            "ignored", List.copyOf(ignored)));
  }

  private static List<?> toJson(List<Statement> statements, int top) {
    return statements.stream().limit(top).map(Statement::toJson).toList();
  }
}
