package io.tlog.logback;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.read.ListAppender;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RootPlaceTest extends WithLogback {
  private static final Logger ROOT = CONTEXT.getLogger("ROOT");

  private static List<String> names() {
    List<String> names = new ArrayList<>();
    ROOT.iteratorForAppenders().forEachRemaining(appender -> names.add(appender.getName()));
    return names;
  }

  private static void addList() {
    ListAppender<ILoggingEvent> list = new ListAppender<>();
    list.setName("LIST");
    list.start();
    ROOT.addAppender(list);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void detachedAppenderIsBackForSlf4jsNextLog(boolean byName) throws Exception {
    configure("%m", "");
    SLF4J.info("before");

    assertThat(byName ? ROOT.detachAppender("tlog") : ROOT.detachAppender(ROOT.getAppender("tlog")))
        .isTrue();
    SLF4J.info("after");

    assertThat(messages()).containsExactly("before", "after");
    assertThat(CONTEXT.getTurboFilterList()).isEmpty();
  }

  @Test
  void applicationsAppenderIsTheFirstAfterAFile() throws Exception {
    configure("%m", "");

    assertThat(names()).containsExactly("FILE", "tlog");
  }

  @Test
  void afterCodeTheFirstLogMovesOursAndArrivesOnce() {
    CONTEXT.reset();
    ROOT.setLevel(Level.INFO);
    addList();

    SLF4J.info("first");
    SLF4J.info("second");

    assertThat(names()).containsExactly("LIST", "tlog");
    assertThat(messages()).containsExactly("first", "second");
  }

  @Test
  void logThatMeetsBothAppendersOfAMoveArrivesOnce() {
    CONTEXT.reset();
    Appender<ILoggingEvent> former = ROOT.getAppender("tlog");
    addList();
    CONTEXT.start();
    ILoggingEvent event = new LoggingEvent(Logger.FQCN, ROOT, Level.INFO, "both", null, null);

    former.doAppend(event);
    ROOT.getAppender("tlog").doAppend(event);
    ROOT.addAppender(former);
    SLF4J.info("restored");

    assertThat(messages()).containsExactly("both", "restored");
  }

  @Test
  void appenderThatTheApplicationPutsBackLeavesNoFilter() throws Exception {
    configure("%m", "");
    Appender<ILoggingEvent> ours = ROOT.getAppender("tlog");

    ROOT.detachAppender(ours);
    ROOT.addAppender(ours);
    SLF4J.info("after");

    assertThat(messages()).containsExactly("after");
    assertThat(CONTEXT.getTurboFilterList()).isEmpty();
  }
}
