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
import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/**
 * The {@code tlog} command. Its status is 0 for success, 1 for a failure and 2 for a wrong call.
 */
@Command(
    name = "tlog",
    description = {
      "Reads, searches, visualises, ships and receives tlog events.",
      "",
      "Input: tlog events, text logs (Spring Boot, Logback, Log4j), logfmt, JSON logs (Logstash, ECS, GELF, pino and more; also from Docker or Kubernetes), OTLP and Jaeger's JSON, plain or in .ez or gzip.",
      "Operators of --where: = != > >= < <= ~ (a regular expression), or a key alone.",
      ""
    },
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    footerHeading = "%nExamples:%n",
    footer = {
      "  tlog demo",
      "  tlog cat app.tlog --level warn",
      "  tlog why app.tlog --failed",
      "  tlog ui --receive",
      "  tlog help COMMAND",
      "  source <(tlog completion)"
    })
public final class Main {
  private static final List<Class<?>> COMMANDS =
      List.of(
          CatCommand.class,
          TraceCommand.class,
          StatsCommand.class,
          WhyCommand.class,
          ShipCommand.class,
          ReceiveCommand.class,
          UiCommand.class,
          DemoCommand.class,
          CommandLine.HelpCommand.class);

  private Main() {}

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"tlog " + ExportSettings.version()};
    }
  }

  public static void main(String[] arguments) {
    System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8));
    // gRPC and Netty would print stack traces of what the commands report in a line. A class that
    // configures nothing leaves their logger with no handler, and costs nothing until it is used.
    System.setProperty("java.util.logging.config.class", Object.class.getName());
    // No option has one of these types, and loading them would take a while.
    System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
    Thread.setDefaultUncaughtExceptionHandler((thread, error) -> report(error));
    System.exit(run(arguments));
  }

  static int run(String... arguments) {
    try {
      int status =
          commandLine(arguments.length == 0 ? "" : arguments[0])
              .execute(arguments.length == 0 ? new String[] {"--help"} : arguments);
      Stdout.flush();
      return status;
    } catch (IOException | RuntimeException | Error e) {
      return report(e);
    }
  }

  /** Reading every command's options would add a tenth of a second to a call that names one. */
  private static CommandLine commandLine(String first) {
    CommandLine tlog = new CommandLine(new Main());
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(
                type ->
                    !first.equals("help") && type.getAnnotation(Command.class).name().equals(first))
            .toList();
    (named.isEmpty() ? COMMANDS : named).forEach(tlog::addSubcommand);
    if (named.isEmpty()) {
      CommandLine completion = new CommandLine(new AutoComplete.GenerateCompletion());
      completion
          .getCommandSpec()
          .usageMessage()
          .description("Prints a completion script for bash and zsh.");
      tlog.addSubcommand("completion", completion.setCommandName("completion"));
    }
    return tlog.setOut(Stdout.writer())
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
