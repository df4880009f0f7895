package io.tlog.cli;

import io.tlog.cli.input.Inputs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The files that a command reads. */
final class InputOptions {
  static final String FILES =
      "Files or directories; - is standard input. The format is detected from the content: tlog events; text logs of Spring Boot, Logback, Log4j, JUL and tlog; logfmt; JSON logs of tlog, Logstash, ECS, GELF, Log4j, Serilog, zap, slog, pino, Python and the like; those logs as Docker, Kubernetes, the journal, CloudWatch or Cloud Logging wrap them; OTLP as JSON or as the Collector's protobuf; Jaeger's JSON; and any of those in .ez or gzip.";

  @Parameters(paramLabel = "FILE", arity = "1..*", description = FILES)
  List<Path> paths = new ArrayList<>();

  @Mixin DialectOption dialect = new DialectOption();

  Inputs inputs() {
    return dialect.inputs(paths);
  }
}
