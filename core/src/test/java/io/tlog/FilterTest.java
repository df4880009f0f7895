package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilterTest {
  private final Recorded events = new Recorded();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    sql | sql | true
    sql | dump | false
    read+write | write | true
    sql | dump,sql | true
    * | any | true
    *,!sql | sql | false
    !sql | dump | true
    !sql,sql | sql | true
    com.shop.db | any | true
    com.shop | any | false
    com.shop.* | any | true
    com.sho.* | any | false
    Repo | any | true
    epo | any | false
    com.shop.db.Repo | any | true
    Repo.load | any | true
    Repo.save | any | false
    FilterTest.java | any | true
    tlog/FilterTest.java | any | true
    db/FilterTest.java | any | false
    Repo=timing+sql | sql | true
    Repo=timing | sql | false
    load=* | any | true
    load | any | false
    SQL | SQL | true
    com.shop.*,!Repo.load | any | false
    """)
  void verbositySelects(String rules, String topics, boolean on) {
    assertThat(load(events.builder().verbosity(rules).build().named("com.shop.db.Repo"), topics))
        .containsOnly(on);
  }

  /** Asks from a method, a lambda and an inner class, which all count as one place. */
  private static List<Boolean> load(Logger log, String topics) {
    Supplier<Boolean> lambda = () -> log.enabled(topics);
    Supplier<Boolean> inner =
        new Supplier<>() {
          @Override
          public Boolean get() {
            return log.enabled(topics);
          }
        };
    return List.of(log.enabled(topics), lambda.get(), inner.get());
  }

  @Test
  void verbosityChangesWhileRunning() {
    RootLogger log = events.builder().build();
    log.v("sql").info("before");
    log.setVerbosity("sql");
    assertThatThrownBy(() -> log.setVerbosity("a=b=c")).hasMessageContaining("a=b=c");
    log.v("sql").info("after");
    assertThat(events.messages()).containsExactly("after");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a,b | a b ac ad",
        "a,+c | ac",
        "a,-d | a ac",
        "-d | none a b ac",
        "_untagged | none",
        "_untagged,b | none b",
        "_all | none a b ac ad"
      })
  void tagsSelect(String filter, String expected) {
    Logger log = events.builder().tagFilter(filter).build();
    log.info("none");
    for (String tags : List.of("a", "b", "ac", "ad")) {
      log.tags(tags.split("", tags.length())).info(tags);
    }
    assertThat(String.join(" ", events.messages())).isEqualTo(expected);
  }

  @Test
  void levelsAndTagsNeverDropSpansOrMetrics() {
    Logger log = events.builder().level(Level.FATAL).tagFilter("x").build();
    log.tags("x").error("log");
    log.start("span").close();
    log.gauge("gauge", "").observe(1);
    assertThat(events.messages()).containsExactly("span", "", "gauge");
  }
}
