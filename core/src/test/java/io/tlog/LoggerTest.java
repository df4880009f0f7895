package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.tlog.testing.Allocation;
import java.util.List;
import org.junit.jupiter.api.Test;

class LoggerTest {
  private final Recorded events = new Recorded();
  private final RootLogger log = events.builder().build();

  @Test
  void writesEachLevel() {
    log.trace("a");
    log.debug("b");
    log.info("c");
    log.warn("d");
    log.error("e");
    log.fatal("f");
    assertThat(events.all()).extracting(Event::level).containsExactly(Level.values());
  }

  @Test
  void formatsAndTakesPairs() {
    log.printf("on %d", 80);
    log.printw("placed", "id", 7);
    assertThat(events.messages()).containsExactly("on 80", "placed");
    assertThat(events.last().fields()).containsExactly(entry("id", 7L));
  }

  @Test
  void typedBuilderNeedsNoMessage() {
    log.at(Level.WARN).put("s", "x").put("i", 1).put("d", 0.5).put("b", true).log();
    assertThat(events.last().fields())
        .containsExactly(entry("s", "x"), entry("i", 1L), entry("d", 0.5), entry("b", true));
    assertThat(events.last().toString()).doesNotContain("_m");
  }

  @Test
  void rawEventHasNoTime() {
    log.event("k", "v");
    assertThat(events.last().time()).isEmpty();
    assertThat(events.last().fields()).containsExactly(entry("k", "v"));
  }

  @Test
  void bindsFieldsTagsAndName() {
    log.named("shop").with("tenant", "t").tags("billing").info("charged", "n", 1);
    assertThat(events.last().fields()).containsExactly(entry("tenant", "t"), entry("n", 1L));
    assertThat(events.last().tags()).containsExactly("billing");
    assertThat(events.last().loggerName()).isEqualTo("shop");
  }

  @Test
  void switchedOffLoggersAreOneObject() {
    assertThat(log.v("a"))
        .isSameAs(log.named("x").v("b"))
        .isSameAs(log.v("a").start("span").with("k", 1));
    log.v("a").error("off");
    log.v("a").or(log).info("on");
    assertThat(events.messages()).containsExactly("on");
  }

  @Test
  void metricValuesAreEvents() {
    log.counter("orders", "Orders placed")
        .unit("{order}")
        .with("shop", "a")
        .observe(2, "region", "eu");
    assertThat(events.last().kind()).isEqualTo(Event.Kind.METRIC);
    assertThat(events.last().value()).hasValue(2);
    assertThat(events.last().fields()).containsExactly(entry("shop", "a"), entry("region", "eu"));
    assertThat(events.last().toString()).contains("Orders placed", "{order}", "counter");
  }

  @Test
  void callerIsTakenOnlyWhenAskedAndSkipsWrappers() {
    log.info("plain");
    assertThat(events.last().caller()).isEmpty();
    Logger asking = events.builder().caller(true).build();
    Caller here = Caller.here();
    wrapper(asking.skipCallers(1));
    assertThat(events.last().caller())
        .contains(new Caller(here.function(), "io/tlog/LoggerTest.java", here.line() + 1));
    assertThat(Caller.stack(0, 3))
        .hasSize(3)
        .first()
        .extracting(Caller::function)
        .isEqualTo(here.function());
  }

  private static void wrapper(Logger logger) {
    logger.info("wrapped");
  }

  @Test
  void labelsComeFromText() {
    events
        .builder()
        .labels(
            Labels.parse(
                "service=shop, _pid,_hostname,_user,_os,_arch,_numcpu,_javaversion,_timezone,_execname,_execmd5,_execsha1,_randid,_runid"))
        .build()
        .info("m");
    assertThat(events.last().labels())
        .hasSize(14)
        .contains(entry("service", "shop"), entry("_pid", ProcessHandle.current().pid()));
    assertThatThrownBy(() -> Labels.parse("_nope")).hasMessageContaining("_nope");
    assertThatThrownBy(() -> Tlog.builder().labels("odd")).hasMessageContaining("value is missing");
  }

  @Test
  void idsParseAndTellWhatIsWrong() {
    Id id = Id.parse("78629a0f-5f3f-164f-4d65-822107fcfd52");
    assertThat(id.toShortString()).isEqualTo("78629a0f");
    assertThat(Id.parse(id.toString())).isEqualTo(Id.of(id.toUuid())).isEqualTo(id);
    assertThatThrownBy(() -> Id.parse("78629a0f")).isInstanceOf(Id.TooShortException.class);
    assertThatThrownBy(() -> Id.parse("78x"))
        .isExactlyInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("index 2");
  }

  @Test
  void typedCallAllocatesNothing() {
    for (String output : List.of("discard", "discard?format=json")) {
      Logger logger = Tlog.builder().output(output).build();
      assertThat(
              Allocation.perCall(
                  () ->
                      logger.at(Level.INFO).put("path", "/orders").put("status", 200).log("served"),
                  0))
          .as(output)
          .isZero();
    }
  }

  @Test
  void switchedOffCallAllocatesNothing() {
    Logger logger = Tlog.builder().output("discard").level(Level.INFO).verbosity("other").build();
    assertThat(
            Allocation.perCall(
                () -> {
                  logger.at(Level.DEBUG).put("n", 1).log("m");
                  logger.v("sql").at(Level.INFO).put("n", 1).log("m");
                },
                0))
        .isZero();
  }

  @Test
  void pairsAllocateOnlyTheCallersArray() {
    Logger logger = Tlog.builder().output("discard").build();
    Object[] pairs = {"path", "/orders", "bytes", 123_456};
    assertThat(Allocation.perCall(() -> logger.printw("served", pairs), 0)).isZero();
  }
}
