package io.tlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.tlog.Event;
import io.tlog.Level;
import io.tlog.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Logs in a cloud's envelope, and layouts whose message or level is not where most have it. */
class ExportedLogsTest {
  private static String json(String text) {
    return text.replace('\'', '"');
  }

  @ParameterizedTest
  @ValueSource(strings = {"cloudwatch.json", "gcp-export.json"})
  void readsTheEventsOfACloudsExport(String name) throws IOException {
    byte[] export = Files.readAllBytes(Project.fixture("other-tools/" + name));
    assertThat(Cli.events(export))
        .extracting(Event::message, Event::level)
        .containsExactly(tuple("started", Level.INFO), tuple("payment failed", Level.ERROR));
    assertThat(Cli.runOn(export, "cat", "-").err()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'logGroup':'g','logStream':'s','logEvents':[{'id':'1','timestamp':1772355600000,'message':'09:00:00 ERROR shop.Pay - order 7 failed\\njava.io.IOException: no\\n'}]}",
        "{'results':[[{'field':'@timestamp','value':'2026-03-01 09:00:00.000'},{'field':'@message','value':'level=error logger=shop.Pay msg=\\'order 7 failed\\''}]],'status':'Complete'}",
        "{'timestamp':1772355600000,'ingestionTime':1,'message':'ERROR shop.Pay - order 7 failed'}",
        "{'entries':[{\n'timestamp':'2026-03-01T09:00:00Z','severity':'INFO','jsonPayload':{'level':'error','msg':'order 7 failed','log':{'logger':'shop.Pay'}}}],'nextPageToken':'t'}",
        "{'timestamp':'2026-03-01T09:00:00Z','level':'ERROR','fields':{'message':'order 7 failed'},'target':'shop.Pay'}",
        "{'@t':'2026-03-01T09:00:00Z','@l':'Error','@mt':'order {Id} {@How}','Id':7,'How':'failed','SourceContext':'shop.Pay'}",
        "{'Timestamp':'2026-03-01T10:00:00+01:00','Level':'Error','MessageTemplate':'order {Id} failed','Properties':{'Id':7,'SourceContext':'shop.Pay'}}",
        "{'Timestamp':'2026-03-01T09:00:00Z','EventId':0,'LogLevel':'Error','Category':'shop.Pay','Message':'order 7 failed'}"
      })
  void findsALogInsideItsEnvelope(String text) throws IOException {
    assertThat(Cli.events(json(text)))
        .extracting(
            Event::message,
            Event::level,
            Event::loggerName,
            log -> log.time().orElseThrow().toString())
        .containsExactly(tuple("order 7 failed", Level.ERROR, "shop.Pay", "2026-03-01T09:00:00Z"));
  }

  @Test
  void aPayloadsFieldsKeepTheirPathsAndItsTextGivesTheLevel() throws IOException {
    assertThat(
            Cli.events(
                json("{'jsonPayload':{'message':'m','order':7}}"), "--where=jsonPayload.order=7"))
        .hasSize(1);
    assertThat(Cli.events(json("{'severity':'INFO','textPayload':'09:00:00 WARN slow'}")))
        .extracting(Event::level)
        .containsExactly(Level.WARN);
  }

  @Test
  void anObjectThatOnlyResemblesAnExportKeepsItsFields() throws IOException {
    assertThat(
            Cli.events(
                json("{'events':[{'message':'m','a':1}]}\n{'entries':[1]}\n{'status':'ok'}")))
        .flatExtracting(log -> log.fields().keySet())
        .containsExactly("events", "entries", "status");
  }

  @Test
  void fillsSerilogsFormatsAndEscapesAndKeepsTheTemplate() throws IOException {
    String line =
        json("{'@t':'2026-03-01T09:00:00Z','@mt':'{{{N:x}}} {N,4} {Lost} $1','@r':['ff'],'N':255}");
    assertThat(Cli.events(line))
        .extracting(Event::message, log -> log.fields().get("@mt"))
        .containsExactly(tuple("{ff} 255 {Lost} $1", "{{{N:x}}} {N,4} {Lost} $1"));
    assertThat(Cli.runOn(line.getBytes(UTF_8), "cat", "-").err()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'level':1,'time':1772355600,'message':'m'}",
        "{'time':'2026-03-01T09:00:00.123456789Z','level':3,'msg':'m'}",
        "{'asctime':'2026-03-01 09:00:00','level':40,'message':'m'}"
      })
  void aNumberOnAnUnknownScaleStaysAField(String line) throws IOException {
    assertThat(Cli.events(json(line)))
        .extracting(Event::level, log -> log.fields().containsKey("level"))
        .containsExactly(tuple(Level.INFO, true));
    assertThat(Cli.runOn(json(line).getBytes(UTF_8), "cat", "-").err()).contains("only a number");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'level':40,'time':1772355600000,'msg':'m'}",
        "{'level_value':30000,'message':'m'}",
        "{'version':'1.1','level':4,'short_message':'m'}",
        "{'_t':1,'_m':'m','level':1}"
      })
  void aNumberCountsInAKnownLayout(String line) throws IOException {
    assertThat(Cli.events(json(line))).extracting(Event::level).containsExactly(Level.WARN);
  }

  @ParameterizedTest
  @CsvSource({
    "0, ERROR, ERROR",
    "0, warning, WARN",
    "0, DEBUG3, DEBUG",
    "0, odd, INFO",
    "9, ERROR, INFO"
  })
  void theTextOfAnOtlpLogCountsWithoutANumber(int number, String text, Level level)
      throws IOException {
    String request =
        json(
            "{'resourceLogs':[{'scopeLogs':[{'logRecords':[{'severityNumber':%d,'severityText':'%s'}]}]}]}");
    Event log = Cli.events(request.formatted(number, text)).get(0);
    assertThat(log.level()).isEqualTo(level);
    // It is sent on as it came.
    assertThat(log.toString().contains("\"_N\":0")).isEqualTo(number == 0);
  }
}
