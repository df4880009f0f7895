package io.tlog.cli;

import io.tlog.Destination;
import io.tlog.Sink;
import io.tlog.cli.output.CheckedSink;
import io.tlog.cli.output.OtlpJsonSink;
import io.tlog.cli.page.Report;
import io.tlog.cli.select.Columns;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.Selection;
import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.seam.StandaloneSinks;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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
    return StandaloneSinks.isFile(target());
  }

  boolean isReport() {
    return format.isEmpty() && Text.keyword(target()).matches(".*\\.html?");
  }

  /** The file that is written. Standard output may be one too. */
  Path file() {
    return Path.of(isFile() ? target() : "/dev/stdout");
  }

  private String chosenFormat() {
    return format.isEmpty()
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
  }

  /** Returns the format that the options, or else the destination's name, ask for. */
  private String effectiveFormat() {
    Matcher option = Pattern.compile("[?&]format=([^&]*)").matcher(Text.keyword(destination));
    if (option.find() || !format.isEmpty()) {
      return option.reset().find() ? option.group(1) : chosenFormat();
    }
    String ending = Text.keyword(target()).replaceFirst("\\.ez$", "").replaceFirst(".*\\.", "");
    return switch (ending) {
      case "-", "stdout", "stderr", "log" -> "text";
      case "jsonl" -> "json";
      default -> ending;
    };
  }

  private boolean takesColumns(Selection selection) {
    return !selection.columns().isEmpty() && effectiveFormat().matches("text|json|logfmt");
  }

  /**
   * Returns what applies {@code --fields} before an event goes to the sink that {@link #open} gave.
   */
  EventConsumer withFields(Selection selection, EventConsumer next) {
    return takesColumns(selection)
        ? Selection.checked(selection.columns(), new Columns(selection.columns(), next))
        : selection.onlyFields(next);
  }

  /** Ends a run that did not fail. Only then does a report appear. */
  static void complete(Sink sink, boolean inputWasWhole) throws IOException {
    if (sink instanceof Report report) {
      report.publish(inputWasWhole);
    }
  }

  /** Closing the sink fails unless all that it took was written. */
  Sink open(Selection selection) throws IOException {
    String chosen = chosenFormat();
    if (isReport()) {
      return new Report(file());
    }
    UnaryOperator<Sink> ours =
        chosen.equals("otlp-json")
            ? OtlpJsonSink::new
            : takesColumns(selection) && effectiveFormat().equals("text") ? Columns::asText : null;
    String text =
        ours != null && !chosen.equals("otlp-json")
            ? destination.replaceFirst("(?i)(?<=[?&])format=text&?", "")
            : chosen.isEmpty() || ours != null ? destination : with(destination, "format", chosen);
    text =
        isFile()
            ? with(text, "buffer", "256KB")
            : Text.keyword(target()).equals("otlp") ? with(text, "block", "30s") : text;
    return new CheckedSink(StandaloneSinks.open(text, Stdout.SINK, ours));
  }

  private static String with(String destination, String option, String value) {
    return destination.matches("(?i).*[?&]" + option + "=.*")
        ? destination
        : destination + (destination.contains("?") ? "&" : "?") + option + "=" + value;
  }
}
