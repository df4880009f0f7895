package io.tlog.cli;

import io.tlog.internal.support.Text;
import picocli.CommandLine.Option;

/** Whether a command answers people or scripts. */
final class AnswerFormat {
  @Option(names = "--format", paramLabel = "FORMAT", description = "text (the default) or json.")
  String format = "text";

  boolean isJson() {
    return Text.oneOf(format, "text", "json").equals("json");
  }
}
