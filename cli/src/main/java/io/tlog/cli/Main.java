package io.tlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Notices;
import io.tlog.otlp.internal.config.ExportSettings;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/**
 * The {@code tlog} command. Its status is 0 for success, 1 for a failure and 2 for a wrong call.
 */
@Command(
    name = "tlog",
    description = "Reads, searches, pictures, ships and receives tlog events.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    subcommands = {
      CatCommand.class,
      TraceCommand.class,
      StatsCommand.class,
      ShipCommand.class,
      ReceiveCommand.class,
      DemoCommand.class
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  tlog demo",
      "  tlog cat app.tlog --level warn",
      "  tlog COMMAND --help",
      "  source <(tlog completion)"
    })
public final class Main {
  private Main() {}

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"tlog " + ExportSettings.version()};
    }
  }

  public static void main(String[] arguments) {
    System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8));
    // gRPC and Netty would print stack traces of what the commands report in a line.
    java.util.logging.LogManager.getLogManager().reset();
    Thread.setDefaultUncaughtExceptionHandler((thread, error) -> report(error));
    int status;
    try {
      status = commandLine().execute(arguments.length == 0 ? new String[] {"--help"} : arguments);
      Stdout.flush();
    } catch (IOException | RuntimeException | Error e) {
      status = report(e);
    }
    System.exit(status);
  }

  private static CommandLine commandLine() {
    CommandLine completion = new CommandLine(new AutoComplete.GenerateCompletion());
    completion
        .getCommandSpec()
        .usageMessage()
        .description("Prints a completion script for bash and zsh.");
    return new CommandLine(new Main())
        .addSubcommand("completion", completion.setCommandName("completion"))
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(
            (mistake, arguments) -> {
              Notices.tell(
                  mistake.getMessage()
                      + "; see "
                      + mistake.getCommandLine().getCommandSpec().qualifiedName()
                      + " --help");
              return 2;
            })
        .setExecutionExceptionHandler(
            (error, command, parsed) ->
                report(
                    error instanceof CommandLine.ExecutionException && error.getCause() != null
                        ? error.getCause()
                        : error));
  }

  private static int report(Throwable thrown) {
    Throwable error =
        thrown instanceof UncheckedIOException wrapped
            ? requireNonNull(wrapped.getCause())
            : thrown;
    if (error instanceof Stdout.ClosedPipeException) {
      return 0;
    }
    if (error instanceof IllegalArgumentException) {
      Notices.tell(String.valueOf(error.getMessage()));
      return 2;
    }
    Notices.tell(
        error instanceof OutOfMemoryError
            ? "out of memory; give Java more with JAVA_TOOL_OPTIONS=-Xmx2g"
            : Notices.describe(error));
    return 1;
  }
}
