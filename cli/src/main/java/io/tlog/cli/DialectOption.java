package io.tlog.cli;

import io.tlog.Dialect;
import io.tlog.cli.input.Inputs;
import io.tlog.internal.support.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Option;

/** Which release wrote the files that a command reads. */
final class DialectOption {
  @Option(
      names = "--dialect",
      paramLabel = "NAME",
      description = "The release that wrote them: current, go-0.25 or go-0.21.")
  String dialect = "current";

  Inputs inputs(List<Path> paths) {
    String name = Text.oneOf(dialect, "current", "go-0.25", "go-0.21");
    return new Inputs(
        paths, Dialect.valueOf(name.replaceAll("[-.]", "_").toUpperCase(Locale.ROOT)));
  }
}
