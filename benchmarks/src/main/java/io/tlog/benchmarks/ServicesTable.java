package io.tlog.benchmarks;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.tlog.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * The CPU time of the whole process for each call, on the paths that services run. The sides that
 * are compared have a JVM each, are warmed up, and then take short rounds in alternation. Each turn
 * does that again in new JVMs. The endpoint is in this process, so its work does not count.
 */
final class ServicesTable {
  private static final Duration ROUND = Duration.ofMillis(150);
  private static final int ROUNDS = 12;

  private final Plan plan;
  private final NullEndpoint endpoint;
  private final Path scratch;

  /** By path and side, each turn's rounds. */
  private final Map<Entrant, List<List<SideJvm.Cost>>> costs = new HashMap<>();

  private final Map<Entrant, List<double[]>> warmUps = new HashMap<>();

  private record Entrant(ServicePath path, ServicePath.Side side) {}

  private ServicesTable(Plan plan, NullEndpoint endpoint, Path scratch) {
    this.plan = plan;
    this.endpoint = endpoint;
    this.scratch = scratch;
  }

  static void print(Plan plan, Path scratch) throws IOException, InterruptedException {
    try (NullEndpoint endpoint = new NullEndpoint()) {
      ServicesTable table = new ServicesTable(plan, endpoint, scratch);
      Map<ServicePath, Set<Entrant>> groups = new LinkedHashMap<>();
      for (ServicePath path : plan.paths()) {
        Set<Entrant> group = groups.computeIfAbsent(path.forPeers, unused -> new LinkedHashSet<>());
        group.add(new Entrant(path, ServicePath.Side.TLOG));
        group.addAll(table.peersOf(path));
      }
      for (int turn = 0; turn < plan.turns(); turn++) {
        for (Set<Entrant> group : groups.values()) {
          table.turn(List.copyOf(group));
        }
      }
      Tables.heading(
          "Path",
          "tlog, ns",
          "caller, ns",
          "B",
          "Fastest peer",
          "ns",
          "caller, ns",
          "B",
          "Speed",
          "Warm-up of both, s",
          "Other peers, ns");
      plan.paths().forEach(table::printRow);
      if (plan.paths().contains(ServicePath.PIPE)) {
        PipeSides.printStalled(scratch);
      }
    }
  }

  private List<Entrant> peersOf(ServicePath path) {
    return plan.against().isPresent()
        ? List.of(new Entrant(path, ServicePath.Side.OTHER_BUILD))
        : path.peers.stream().map(peer -> new Entrant(path.forPeers, peer)).toList();
  }

  private void turn(List<Entrant> group) throws IOException, InterruptedException {
    List<SideJvm> jvms = new ArrayList<>();
    List<List<SideJvm.Cost>> rounds = new ArrayList<>();
    try {
      for (Entrant entrant : group) {
        SideJvm jvm = start(entrant);
        jvms.add(jvm);
        warmUps
            .computeIfAbsent(entrant, unused -> new ArrayList<>())
            .add(new double[] {jvm.warmUp()});
        rounds.add(new ArrayList<>());
        costs
            .computeIfAbsent(entrant, unused -> new ArrayList<>())
            .add(rounds.get(rounds.size() - 1));
      }
      for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < jvms.size(); i++) {
          int next = round % 2 == 0 ? i : jvms.size() - 1 - i;
          rounds.get(next).add(jvms.get(next).round(ROUND));
        }
      }
      for (SideJvm jvm : jvms) {
        jvm.finish();
      }
    } finally {
      for (SideJvm jvm : jvms) {
        jvm.close();
      }
    }
  }

  private SideJvm start(Entrant entrant) throws IOException {
    boolean otherBuild = entrant.side == ServicePath.Side.OTHER_BUILD;
    String frontEnd = entrant.path.keepsLogback() ? "logback" : "slf4j";
    String classPath =
        switch (entrant.side) {
          case TLOG -> ClassPaths.with(frontEnd, Project.path("."));
          case OTHER_BUILD -> ClassPaths.with(frontEnd, plan.against().orElseThrow());
          default -> ClassPaths.withSdkSender(entrant.side == ServicePath.Side.SDK);
        };
    return new SideJvm(
        entrant.path,
        otherBuild ? ServicePath.Side.TLOG : entrant.side,
        classPath,
        endpoint.url(entrant.path.isGrpc()),
        Files.createTempDirectory(scratch, "side"));
  }

  private void printRow(ServicePath path) {
    Entrant ours = new Entrant(path, ServicePath.Side.TLOG);
    List<Entrant> peers =
        peersOf(path).stream()
            .sorted(Comparator.comparingDouble(peer -> median(peer, SideJvm.Cost::nanos)))
            .toList();
    Entrant fastest = peers.get(0);
    Tables.row(
        path.title,
        Figure.rounded(median(ours, SideJvm.Cost::nanos)),
        Figure.rounded(median(ours, SideJvm.Cost::callerNanos)),
        Math.round(median(ours, SideJvm.Cost::bytes)),
        fastest.side.title,
        Figure.rounded(median(fastest, SideJvm.Cost::nanos)),
        Figure.rounded(median(fastest, SideJvm.Cost::callerNanos)),
        Math.round(median(fastest, SideJvm.Cost::bytes)),
        PairedRatio.of(turns(fastest, SideJvm.Cost::nanos), turns(ours, SideJvm.Cost::nanos)),
        Stream.of(ours, fastest)
            .map(
                side ->
                    Long.toString(
                        Math.round(PairedRatio.median(requireNonNull(warmUps.get(side))))))
            .collect(joining("; ")),
        peers.stream()
            .skip(1)
            .map(peer -> peer.side.title + " " + Figure.rounded(median(peer, SideJvm.Cost::nanos)))
            .collect(joining("; ")));
  }

  private double median(Entrant entrant, ToDoubleFunction<SideJvm.Cost> part) {
    return PairedRatio.median(turns(entrant, part));
  }

  private List<double[]> turns(Entrant entrant, ToDoubleFunction<SideJvm.Cost> part) {
    return requireNonNull(costs.get(entrant)).stream()
        .map(rounds -> rounds.stream().mapToDouble(part).toArray())
        .toList();
  }
}
