package io.tlog.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.resource.v1.Resource;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.Span;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.RealCollector;
import io.tlog.testing.Relay;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Random faults between a producer with a spool and the real Collector. Each round has two, and the
 * second strikes while the first lasts. {@code -Dchaos.rounds=50} is the long form, and {@code
 * -Dchaos.seed} chooses the faults and their moments.
 */
class ChaosIT {
  private enum Fault {
    KILL,
    COLLECTOR_RESTART,
    SPELL_OF_401,
    SPELL_OF_500,
    SILENCE,
    HEAP_SPIKE,
    GRACEFUL_STOP,
    RECONFIGURATION,
    STORM,
    STALLED_CONSOLE,
    STUCK_USER_CODE
  }

  /** The producer's own hook, the exit's five seconds, a failing backend's one, and slack. */
  private static final Duration LONGEST_EXIT = Duration.ofSeconds(15);

  private final long seed = Long.getLong("chaos.seed", 20);
  private final int rounds = Integer.getInteger("chaos.rounds", 6);
  private final Random random = new Random(seed);
  private final List<Fault> deck = new ArrayList<>();
  private final Map<Fault, Integer> draws = new EnumMap<>(Fault.class);
  private final Map<Protocol, Relay> relays = new EnumMap<>(Protocol.class);
  private final Map<Protocol, Backend> refusers = new EnumMap<>(Protocol.class);
  private final Map<Integer, Integer> refusals = new ConcurrentSkipListMap<>();
  private final List<Run> runs = new ArrayList<>();
  private RealCollector collector;
  private boolean collectorIsDown;
  private boolean refusing;
  private int silenced;
  private int orders;
  private int forcedRestarts;
  private Duration longestExit = Duration.ZERO;
  private final Set<String> stoppedGracefully = new HashSet<>();
  private Protocol protocol;
  private boolean gzip;
  @TempDir Path folder;

  /** One process of the producer. Its service name tells its events from the others'. */
  private record Run(String service, Child process, Path count) {
    int returnedCalls() throws IOException {
      return ByteBuffer.wrap(Files.readAllBytes(count)).getInt();
    }
  }

  @BeforeEach
  void startServers() throws Exception {
    collector = new RealCollector(folder, "");
    for (Protocol each : Protocol.values()) {
      relays.put(each, new Relay(collector.url(each)));
      refusers.put(each, new Backend(each));
    }
  }

  @AfterEach
  void stopAll() throws IOException {
    runs.forEach(run -> run.process().close());
    for (Relay relay : relays.values()) {
      relay.close();
    }
    refusers.values().forEach(Backend::close);
    collector.close();
  }

  @Test
  void everyEventWhoseCallReturnedArrivesAndNoSpanHasTwoForms() throws Exception {
    startProducer();
    for (int round = 1; round <= rounds; round++) {
      List<Fault> faults = List.of(draw(), draw());
      System.out.println("round " + round + ": " + faults + " on " + run().service());
      for (Fault fault : faults) {
        pause(900);
        strike(fault);
      }
      pause(900);
      mend();
    }
    orderOrRestart("settle 120");
    assertThat(run().process().exitStatus()).as("%s", run().process()).isZero();
    int shipped = shipRejectedBatches();
    collector.stop();

    Arrivals arrivals = new Arrivals(collector);
    long events = 0;
    long dropped = 0;
    List<String> missing = new ArrayList<>();
    for (Run run : runs) {
      BitSet absent = new BitSet();
      absent.set(0, run.returnedCalls());
      events += absent.cardinality();
      absent.andNot(arrivals.calls(run.service()));
      dropped += excuseCountedDrops(run, absent);
      absent.stream().forEach(call -> missing.add(run.service() + "/" + call));
      if (stoppedGracefully.contains(run.service()) || run.equals(run())) {
        absentFromFile(run).stream().forEach(call -> missing.add(run.service() + ".tlog/" + call));
      }
      run.process().err().lines().forEach(line -> System.err.println(run.service() + ": " + line));
    }
    System.out.printf(
        "seed %d, %d rounds, draws %s%n"
            + "requests refused %s, connections silenced %d, rejected files shipped %d%n"
            + "restarts for a class that a full heap left unusable %d, longest exit %d ms%n"
            + "%d events, %d missing, %d counted as dropped on a full heap, %d repeats, %d conflicts%n",
        seed,
        rounds,
        draws,
        refusals,
        silenced,
        shipped,
        forcedRestarts,
        longestExit.toMillis(),
        events,
        missing.size(),
        dropped,
        arrivals.repeats,
        arrivals.conflicts.size());

    assertThat(events).isGreaterThan(1000);
    assertThat(longestExit).isLessThan(LONGEST_EXIT);
    assertThat(missing.stream().limit(20)).as("the first missing calls").isEmpty();
    assertThat(arrivals.conflicts.stream().limit(3)).as("the first conflicts").isEmpty();
  }

  private BitSet absentFromFile(Run run) throws IOException {
    BitSet absent = new BitSet();
    absent.set(0, run.returnedCalls());
    for (Event event : EventReader.readAll(folder.resolve(run.service() + ".tlog"))) {
      for (String key : List.of(ChaosProducer.CALL, ChaosProducer.FINISH)) {
        if (event.fields().get(key) instanceof Long call) {
          absent.clear(call.intValue());
        }
      }
    }
    excuseCountedDrops(run, absent);
    return absent;
  }

  /** Deals from a shuffled deck, so that even a short run meets every kind. */
  private Fault draw() {
    if (deck.isEmpty()) {
      deck.addAll(List.of(Fault.values()));
      Collections.shuffle(deck, random);
    }
    Fault fault = deck.remove(0);
    draws.merge(fault, 1, Integer::sum);
    return fault;
  }

  /** These pauses are the random moments, and wait for nothing. */
  private void pause(int mostMillis) throws InterruptedException {
    Thread.sleep(random.nextInt(mostMillis));
  }

  private void strike(Fault fault) throws Exception {
    Child producer = run().process();
    assertThat(producer.process().isAlive()).as("%s", producer).isTrue();
    switch (fault) {
      case KILL -> {
        producer.close();
        startProducer();
      }
      case GRACEFUL_STOP -> {
        long began = System.nanoTime();
        producer.terminate();
        longestExit =
            Collections.max(List.of(longestExit, Duration.ofNanos(System.nanoTime() - began)));
        stoppedGracefully.add(run().service());
        assertThat(producer.out()).as("%s", producer).contains("drained");
        startProducer();
      }
      case COLLECTOR_RESTART -> {
        collector.stop();
        collectorIsDown = true;
      }
      case SPELL_OF_401 -> refuse(Reply.of(401, Status.Code.UNAUTHENTICATED));
      case SPELL_OF_500 -> refuse(Reply.of(500, Status.Code.INTERNAL));
      case SILENCE -> {
        allowTime(() -> relays.get(protocol).liveConnections() > 0);
        silenced += relays.get(protocol).silence();
      }
      case HEAP_SPIKE -> run().process().awaitOutput(order("spike " + (100 + random.nextInt(900))));
      case STORM -> orderOrRestart("storm " + (1000 + random.nextInt(20_000)));
      case STALLED_CONSOLE -> orderOrRestart("stall " + random.nextInt(60_000));
      case STUCK_USER_CODE -> orderOrRestart("hang");
      case RECONFIGURATION -> {
        if (random.nextBoolean()) {
          protocol = protocol == Protocol.GRPC ? Protocol.HTTP : Protocol.GRPC;
        } else {
          gzip = !gzip;
        }
        orderOrRestart("configure " + destinations(run().service()));
      }
    }
  }

  /** Puts a server that gives this answer in the Collector's place. */
  private void refuse(Reply reply) throws InterruptedException {
    int before = refusals.getOrDefault(reply.http(), 0);
    for (Protocol each : Protocol.values()) {
      Backend refuser = refusers.get(each);
      refuser.forget();
      refuser.answer(
          request -> {
            refusals.merge(reply.http(), 1, Integer::sum);
            return reply;
          });
      relays.get(each).leadTo(refuser.url());
    }
    refusing = true;
    allowTime(() -> refusals.getOrDefault(reply.http(), 0) > before);
  }

  /**
   * Gives the exporter time to run into a fault. It may be in a long pause after an earlier one, so
   * the round goes on either way, and the result says how many faults were felt.
   */
  private static void allowTime(BooleanSupplier felt) throws InterruptedException {
    long end = System.nanoTime() + Duration.ofSeconds(3).toNanos();
    while (!felt.getAsBoolean() && System.nanoTime() - end < 0) {
      Thread.sleep(10);
    }
  }

  /** Ends the faults that last. A silent connection stays silent. */
  private void mend() throws IOException, InterruptedException {
    if (collectorIsDown) {
      collector.start();
      collectorIsDown = false;
    }
    if (refusing) {
      relays.forEach((each, relay) -> relay.leadTo(collector.url(each)));
      refusing = false;
    }
  }

  private void startProducer() throws IOException, InterruptedException {
    protocol = random.nextBoolean() ? Protocol.GRPC : Protocol.HTTP;
    startProducer(random.nextInt(2500));
  }

  private void startProducer(int drainMillis) throws IOException, InterruptedException {
    String service = "run" + runs.size();
    Path count = folder.resolve(service + ".count");
    Child process =
        Child.of(ChaosProducer.class, count, drainMillis)
            .jvm("-Xmx48m")
            .env("TLOG_OUTPUT", destinations(service))
            .env("TLOG_LEVEL", "info")
            .env("TLOG_HOLD", "debug,total:1MB")
            .env("TLOG_KEEP", "errors,slow:1ms")
            .env("OTEL_SERVICE_NAME", service)
            .within(Duration.ofMinutes(3))
            .start();
    runs.add(new Run(service, process, count));
    process.awaitOutput("producing");
  }

  private Run run() {
    return runs.get(runs.size() - 1);
  }

  private String destinations(String service) {
    return "otlp?timeout=1s&endpoint=%s&protocol=%s&compression=%s&spool=%s,%s?buffer=64KB,stdout?buffer=64KB"
        .formatted(
            relays.get(protocol).url(),
            protocol.setting(),
            gzip ? "gzip" : "none",
            folder.resolve("spool"),
            folder.resolve(service + ".tlog"));
  }

  /** Returns a pattern for what the producer prints once it has obeyed. */
  private String order(String words) throws IOException {
    run().process().process().outputWriter(UTF_8).append(++orders + " " + words + "\n").flush();
    return "done " + orders + "\\.";
  }

  /**
   * The JVM never again tries a class whose initialisation met a full heap. If that struck another
   * project's class and a notice names it, this does as the docs say, and restarts the producer.
   */
  private void orderOrRestart(String words) throws IOException, InterruptedException {
    String done = order(words);
    String unusable = "tlog: .*Could not initialize class (?!io\\.tlog\\.)";
    if (!run().process().awaitOutput(done + "|" + unusable).group().matches(done)) {
      forcedRestarts++;
      run().process().close();
      startProducer(0);
      run().process().awaitOutput(order(words));
    }
  }

  private int shipRejectedBatches() throws IOException, InterruptedException {
    Object[] files;
    try (Stream<Path> all = Files.walk(folder.resolve("spool"))) {
      files =
          all.filter(file -> file.getParent().endsWith("rejected"))
              .filter(file -> file.toString().endsWith(".tlog"))
              .sorted()
              .toArray();
    }
    if (files.length > 0) {
      Programs.tlog("ship", "--endpoint", collector.url(Protocol.GRPC)).arguments(files).run();
    }
    return files.length;
  }

  /**
   * Clears the absent calls of each heap spike in which at least as many were counted as dropped,
   * and returns how many that was. The count is of all destinations.
   */
  private static int excuseCountedDrops(Run run, BitSet absent) {
    int excused = 0;
    Matcher spike =
        Pattern.compile("calls (\\d+) to (\\d+) dropped (\\d+)").matcher(run.process().out());
    while (spike.find()) {
      int from = Integer.parseInt(spike.group(1));
      int to = Integer.parseInt(spike.group(2));
      int dropped = Integer.parseInt(spike.group(3));
      int lost = absent.get(from, to).cardinality();
      if (lost <= dropped) {
        absent.clear(from, to);
        excused += lost;
      }
    }
    return excused;
  }

  /** What the Collector got. */
  private static final class Arrivals {
    private record Form(String service, Span span) {}

    private final Map<String, BitSet> calls = new HashMap<>();
    private final Map<ByteString, Form> forms = new HashMap<>();
    final List<String> conflicts = new ArrayList<>();
    long repeats;

    Arrivals(RealCollector collector) throws IOException {
      for (ResourceSpans resource : collector.resourceSpans()) {
        String service = service(resource.getResource());
        Otlp.spans(List.of(resource)).forEach(span -> add(new Form(service, span)));
      }
      for (ResourceLogs resource : collector.resourceLogs()) {
        String service = service(resource.getResource());
        Otlp.logs(List.of(resource)).forEach(log -> tick(service, log.getAttributesList()));
      }
    }

    BitSet calls(String service) {
      return calls.computeIfAbsent(service, name -> new BitSet());
    }

    private static String service(Resource resource) {
      return String.valueOf(Otlp.toMap(resource.getAttributesList()).get("service.name"));
    }

    private void add(Form form) {
      tick(form.service(), form.span().getAttributesList());
      form.span().getEventsList().forEach(log -> tick(form.service(), log.getAttributesList()));
      Form first = forms.putIfAbsent(form.span().getSpanId(), form);
      if (first != null && !first.equals(form)) {
        conflicts.add(first + " and " + form);
      }
    }

    private void tick(String service, List<KeyValue> attributes) {
      for (KeyValue pair : attributes) {
        if (pair.getKey().equals(ChaosProducer.CALL)
            || pair.getKey().equals(ChaosProducer.FINISH)) {
          int call = Math.toIntExact(pair.getValue().getIntValue());
          repeats += calls(service).get(call) ? 1 : 0;
          calls(service).set(call);
        }
      }
    }
  }
}
