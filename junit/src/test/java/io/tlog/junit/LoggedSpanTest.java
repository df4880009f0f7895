package io.tlog.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.junit.LoggedSpan.Status;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(TlogExtension.class)
class LoggedSpanTest {
  @Test
  void joinsTheFieldsAndFindsTheParent(Logger log, LoggedEvents events) {
    try (Span outer = log.start("outer", "cart", 7, "state", "new")) {
      log.start("inner").close();
      assertThat(events.span("inner").parent()).isEmpty();
      assertThat(events.span("inner").parentSpanId()).isEqualTo(outer.spanId());
      assertThatThrownBy(() -> events.span("outer")).hasMessageContaining("finished span");
      outer.set("state", "paid").finish("total", 9);
    }
    assertThat(events.spans()).extracting(LoggedSpan::name).containsExactly("outer", "inner");
    LoggedSpan outer = events.span("outer");
    assertThat(outer.fields())
        .containsOnly(entry("cart", 7L), entry("state", "paid"), entry("total", 9L));
    assertThat(outer.parent()).isEmpty();
    assertThat(events.span("inner").parent()).contains(outer);
    assertThat(outer.elapsed()).isGreaterThanOrEqualTo(events.span("inner").elapsed());
  }

  @Test
  void statusThatWasSetOutranksAnError(Logger log, LoggedEvents events) {
    log.start("plain").close();
    log.start("thrown").finish("err", new IOException());
    log.start("refused").fail("no stock").close();
    log.start("retried").succeed().finish("err", new IOException());
    assertThat(events.spans())
        .extracting(LoggedSpan::status, LoggedSpan::statusDescription)
        .containsExactly(
            tuple(Status.UNSET, ""),
            tuple(Status.ERROR, ""),
            tuple(Status.ERROR, "no stock"),
            tuple(Status.OK, ""));
  }
}
