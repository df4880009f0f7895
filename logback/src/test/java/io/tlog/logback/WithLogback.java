package io.tlog.logback;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.joran.JoranConfigurator;
import ch.qos.logback.classic.turbo.TurboFilter;
import io.tlog.Event;
import io.tlog.Tlog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** The real Logback as SLF4J's provider, configured anew from XML by each test. */
abstract class WithLogback {
  static final LoggerContext CONTEXT = (LoggerContext) LoggerFactory.getILoggerFactory();
  static final org.slf4j.Logger SLF4J = LoggerFactory.getLogger("shop.Orders");
  static final io.tlog.Logger TLOG = Tlog.logger("shop.Orders");

  /** What tlog's other destination got. */
  final List<Event> events = new CopyOnWriteArrayList<>();

  @TempDir Path folder;

  @BeforeEach
  void addDestination() {
    Tlog.configure(
        "logback", (bytes, offset, length) -> events.add(Event.parse(bytes, offset, length)));
  }

  @AfterEach
  void restore() {
    Tlog.setHold("");
    Tlog.setLevels("");
    Tlog.setMask("");
    MDC.clear();
    CONTEXT.reset();
    assertThat(Tlog.counters()).containsEntry("dropped", 0L);
  }

  /** Returns a configuration whose root is at info, and writes this pattern to a file. */
  String xml(String pattern, String more) {
    return """
        <configuration>
          <appender name="FILE" class="ch.qos.logback.core.FileAppender">
            <file>%s/app.log</file><encoder><pattern>%s%%n</pattern></encoder>
          </appender>
          <root level="INFO"><appender-ref ref="FILE"/></root>
          %s
        </configuration>
        """
        .formatted(folder, pattern, more.replace("FOLDER", folder.toString()));
  }

  void configure(String pattern, String more) throws Exception {
    CONTEXT.reset();
    read(xml(pattern, more));
  }

  void read(String xml) throws Exception {
    JoranConfigurator configurator = new JoranConfigurator();
    configurator.setContext(CONTEXT);
    configurator.doConfigure(Files.writeString(folder.resolve("logback.xml"), xml).toFile());
  }

  List<String> lines() throws IOException {
    return lines("app.log");
  }

  List<String> lines(String file) throws IOException {
    return Files.readAllLines(folder.resolve(file));
  }

  List<Event> logs() {
    return events.stream().filter(event -> event.kind() == Event.Kind.LOG).toList();
  }

  List<String> messages() {
    return logs().stream().map(Event::message).toList();
  }

  static boolean seesFluentCalls() {
    return Stream.of(TurboFilter.class.getMethods())
            .filter(method -> method.getName().equals("decide"))
            .count()
        > 1;
  }
}
