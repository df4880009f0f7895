package io.tlog.cli;

import io.tlog.Destination;
import io.tlog.Sink;
import io.tlog.cli.output.CheckedSink;
import io.tlog.cli.output.OtlpJsonSink;
import io.tlog.cli.output.Report;
import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.access.ConfigAccess;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Option;

/** Where a command writes events. */
final class OutputOptions {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "DESTINATION",
      description = "A destination as in TLOG_OUTPUT, or a file that ends in .html.")
  String destination = "stdout";

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description =
          "text, json, logfmt, tlog, otlp-json, ecs, logstash, gcp or gelf. By default a file's name decides.")
  String format = "";

  private String target() {
    return Destination.parse(destination).target();
  }

  private boolean isFile() {
    return ConfigAccess.isFile(target());
  }

  boolean isReport() {
    return format.isEmpty() && Text.keyword(target()).matches(".*\\.html?");
  }

  /** The file that is written. Standard output may be one too. */
  Path file() {
    return Path.of(isFile() ? target() : "/dev/stdout");
  }

  /** Closing the sink fails unless all that it took was written. */
  Sink open() throws IOException {
    String chosen =
        format.isEmpty()
            ? ""
            : Text.oneOf(
                format,
                "text",
                "json",
                "logfmt",
                "tlog",
                "otlp-json",
                "ecs",
                "logstash",
                "gcp",
                "gelf");
    if (isReport()) {
      return new Report(file());
    }
    UnaryOperator<Sink> ours = chosen.equals("otlp-json") ? OtlpJsonSink::new : null;
    String text =
        chosen.isEmpty() || ours != null ? destination : with(destination, "format", chosen);
    text =
        isFile()
            ? with(text, "buffer", "256KB")
            : Text.keyword(target()).equals("otlp") ? with(text, "block", "30s") : text;
    return new CheckedSink(ConfigAccess.open(text, Stdout.SINK, ours));
  }

  private static String with(String destination, String option, String value) {
    return destination.matches("(?i).*[?&]" + option + "=.*")
        ? destination
        : destination + (destination.contains("?") ? "&" : "?") + option + "=" + value;
  }
}
