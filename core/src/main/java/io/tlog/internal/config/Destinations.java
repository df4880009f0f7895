package io.tlog.internal.config;

import io.tlog.Destination;
import io.tlog.Sink;
import io.tlog.SinkProvider;
import io.tlog.internal.export.Peer;
import io.tlog.internal.filter.LoggerFilter;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.pipeline.Output;
import io.tlog.internal.pipeline.OutputFilter;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.sink.ConsoleBuffer;
import io.tlog.internal.sink.FileOptions;
import io.tlog.internal.sink.FileSink;
import io.tlog.internal.sink.TextSink;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.Libraries;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.support.StandardStream;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Levels;
import io.tlog.internal.wire.RecordSink;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Opens the sink that a destination names. */
public final class Destinations {
  private static final Set<String> SIGNALS = Set.of("logs", "spans", "metrics");

  private Destinations() {}

  /** Gives the pipeline these destinations and sinks. One whose text is unchanged stays open. */
  public static void configure(Pipeline pipeline, String destinations, List<Sink> sinks) {
    configure(pipeline, destinations, sinks, pipeline.hostChoice != null);
  }

  private static void configure(
      Pipeline pipeline, String destinations, List<Sink> sinks, boolean reportsReplaced) {
    List<String> texts = Text.split(destinations, ',').stream().distinct().toList();
    if (texts.isEmpty() && sinks.isEmpty()) {
      throw new IllegalArgumentException("no destination is given; \"discard\" drops everything");
    }
    pipeline.outputs.replace(
        old -> {
          List<Output> next = new ArrayList<>();
          try {
            for (String text : texts) {
              next.add(findOrOpen(text, old, pipeline.clock()));
            }
          } catch (RuntimeException e) {
            next.stream().filter(output -> !old.contains(output)).forEach(Output::close);
            throw e;
          }
          sinks.forEach(sink -> next.add(Output.of(sink)));
          if (reportsReplaced) {
            FrameworkSettings.reportReplaced(old, next);
          }
          return next;
        });
    if (pipeline.hostChoice != null && texts.stream().anyMatch(ProcessOutputs::isOtlp)) {
      OtelVariables.reportIdle(texts);
    }
  }

  static Output findOrOpen(String text, List<Output> open, EventClock clock) {
    for (Output output : open) {
      if (output.text.equals(text)) {
        return output;
      }
    }
    return open(text, clock);
  }

  /**
   * Closes the pipeline's sinks. Later events go to standard error, or to Logback if that is in
   * charge.
   */
  public static void close(Pipeline pipeline) {
    pipeline.repeats.close();
    pipeline.hold.close();
    pipeline.metrics.pushChanges();
    configure(
        pipeline,
        pipeline.settingsAsTheyAre().peer != null ? Peer.DESTINATION : "stderr?metrics=values",
        List.of(),
        false);
    pipeline.outputs.removeAdded();
    pipeline.metrics.close();
  }

  /**
   * Throws IllegalArgumentException, naming the destination, if it is wrong or cannot be opened.
   */
  public static Output open(String text, EventClock clock) {
    return open(text, clock, null, null, true);
  }

  /**
   * Like {@link #open(String, EventClock)}, for the command.
   *
   * @param stdout takes the place of standard output
   * @param format takes the place of the one that the destination would choose
   */
  public static Output open(
      String text, EventClock clock, @Nullable Sink stdout, @Nullable Formats format) {
    return open(text, clock, stdout, format, false);
  }

  /**
   * {@code TLOG_PATTERN} is for the application's lines, and would hide all spans from the
   * command's reader.
   */
  private static Output open(
      String text,
      EventClock clock,
      @Nullable Sink stdout,
      @Nullable Formats format,
      boolean usualPattern) {
    // Options may hold credentials, so messages name the target alone.
    String target = text.split("\\?", 2)[0].strip();
    Sink sink = null;
    try {
      Destination destination = Destination.parse(text);
      OutputFilter filter = filter(destination);
      String metrics = Options.oneOf(destination, "metrics", "", "values", "points");
      Optional<Boolean> caller = Options.flag(destination, "caller");
      Optional<Boolean> thread = Options.flag(destination, "thread");
      sink = sink(destination, clock, stdout, format, usualPattern && filter.logs());
      destination.rejectUnknownOptions();
      filter =
          sink instanceof RecordSink own && own.takesOnlyLogs() ? filter.forLogsAlone() : filter;
      return new Output(
          text,
          target,
          sink,
          filter,
          caller.orElse(sink.wantsCaller()),
          thread.orElse(sink instanceof OwnSink own && own.wantsThread()),
          filter.metrics() ? metrics(metrics, target, sink) : Output.Metrics.NONE);
    } catch (IOException | RuntimeException | LinkageError | ServiceConfigurationError e) {
      IllegalArgumentException mistake =
          new IllegalArgumentException("destination " + Text.quote(target) + ": " + reason(e), e);
      closeAfter(mistake, sink);
      throw mistake;
    }
  }

  /** Whether a destination failed to open because of the jars or the JDK, and not of its text. */
  static boolean isCausedByLibraries(IllegalArgumentException failure) {
    Throwable cause = failure.getCause();
    return cause instanceof LinkageError
        || cause instanceof ServiceConfigurationError
        || isExplainedLinkageError(cause);
  }

  /** A provider that knows which jars are at fault says so in this form. */
  private static boolean isExplainedLinkageError(@Nullable Throwable error) {
    return error instanceof IllegalStateException && error.getCause() instanceof LinkageError;
  }

  /**
   * Reports a destination that its libraries kept from opening, and returns an output to hold its
   * place. Nothing reaches the destination, so a flush is false until the outputs are replaced.
   */
  static Output unusable(IllegalArgumentException failure) {
    Notices.tell(
        "the console replaces a destination that cannot run with these libraries: "
            + failure.getMessage());
    OwnSink undelivered =
        new OwnSink() {
          @Override
          public void write(byte[] event, int offset, int length) {}

          @Override
          public boolean flush(Duration timeout) {
            return false;
          }
        };
    return new Output(
        "", "unusable", undelivered, OutputFilter.ALL, false, false, Output.Metrics.NONE);
  }

  private static @Nullable String reason(Throwable error) {
    if (error instanceof IllegalArgumentException || isExplainedLinkageError(error)) {
      return error.getMessage();
    }
    return (error instanceof LinkageError || error instanceof ServiceConfigurationError)
            && Libraries.areMixed()
        ? "it cannot be loaded until tlog's jars have one version"
        : Notices.describe(error);
  }

  private static Output.Metrics metrics(String option, String target, Sink sink) {
    if (!option.isEmpty()) {
      return option.equals("points") ? Output.Metrics.POINTS : Output.Metrics.VALUES;
    }
    boolean consoleText =
        sink instanceof TextSink.Ordered && Text.keyword(target).matches("-|std(out|err)");
    return consoleText ? Output.Metrics.OWN_POINTS : Output.defaultMetrics(sink);
  }

  private static Set<String> only(Destination destination, Set<String> usual) {
    return destination.option(
        "only",
        text ->
            Text.split(text, ',').stream()
                .map(name -> Text.oneOf(name, "logs", "spans", "metrics"))
                .collect(Collectors.toSet()),
        usual);
  }

  private static void closeAfter(Exception mistake, @Nullable Sink sink) {
    try (sink) {
      // Only the closing is wanted.
    } catch (IOException e) {
      mistake.addSuppressed(e);
    }
  }

  private static OutputFilter filter(Destination destination) {
    LoggerFilter loggers = destination.option("loggers", LoggerFilter::parse, LoggerFilter.ALL);
    // A file for one logger must not fill with the others' spans. An exporter's traces have to stay
    // whole.
    boolean forSomeLogs =
        loggers.namesAny()
            && (isFile(destination.target()) || ProcessOutputs.isConsole(destination.target()));
    Set<String> only = only(destination, forSomeLogs ? Set.of("logs") : SIGNALS);
    int level = destination.option("level", Levels::parse, Levels.LOWEST);
    int maxLevel = destination.option("maxlevel", Levels::parse, Levels.NONE);
    if (maxLevel < level && level != Levels.NONE) {
      throw new IllegalArgumentException(
          "option maxlevel is below the option level, so no log would pass");
    }
    return new OutputFilter(
        only.contains("logs"),
        only.contains("spans"),
        only.contains("metrics"),
        level,
        maxLevel,
        destination.option("tags", TagFilter::parse, TagFilter.ALL),
        loggers);
  }

  /** Whether a target is a path, and not a word or a URL. */
  public static boolean isFile(String target) {
    return !Text.keyword(target).matches("-|[a-z][a-z0-9+-]+(://.*)?");
  }

  private static Sink sink(
      Destination destination,
      EventClock clock,
      @Nullable Sink stdout,
      @Nullable Formats given,
      boolean usualPattern)
      throws IOException {
    String word = Text.keyword(destination.target());
    BiFunction<String, @Nullable StandardStream, Formats> formats =
        (fallback, stream) ->
            given != null
                ? given
                : Formats.parse(destination, fallback, clock.zone(), stream, usualPattern);
    if (word.equals("stderr") || word.equals("stdout") || word.equals("-")) {
      StandardStream stream = word.equals("stderr") ? StandardStream.ERR : StandardStream.OUT;
      Formats format = formats.apply("text", stream);
      int buffer =
          destination.option(
              "buffer", text -> text.equals("0") ? 0 : (int) Text.size(text, "1KB", "256MB"), 0);
      if (stream == StandardStream.OUT && stdout != null) {
        return format.wrap(stdout);
      }
      Sink device = stream.new Device();
      return format.wrap(
          buffer == 0
              ? device
              : new ConsoleBuffer(device, word.equals("-") ? "stdout" : word, buffer));
    }
    if (word.equals("discard")) {
      OwnSink discard = (event, offset, length) -> {};
      return formats.apply("tlog", null).wrap(discard);
    }
    if (!isFile(word)) {
      SinkProvider provider = provider(word.split(":", 2)[0]);
      if (given != null) {
        throw new IllegalArgumentException("it has no format option");
      }
      return provider.open(destination);
    }
    boolean compressed = word.endsWith(".ez");
    Formats format =
        formats.apply(
            Formats.ofFileName(compressed ? word.substring(0, word.length() - 3) : word), null);
    FileOptions options =
        FileOptions.parse(
            destination,
            compressed,
            format.isBinary(),
            clock.zone(),
            names -> PatternOptions.fillIn(names, Map.of()));
    destination.rejectUnknownOptions();
    return format.wrap(new FileSink(Path.of(destination.target()), options, clock::now));
  }

  private static SinkProvider provider(String scheme) {
    for (ClassLoader loader :
        Arrays.asList(
            Destinations.class.getClassLoader(), Thread.currentThread().getContextClassLoader())) {
      for (SinkProvider provider : ServiceLoader.load(SinkProvider.class, loader)) {
        if (provider.scheme().equals(scheme)) {
          return provider;
        }
      }
    }
    throw new IllegalArgumentException(
        switch (scheme) {
          case "otlp" -> "it needs io.tlog:tlog-otlp-exporter on the class path or module path";
          case "logback" -> "it needs io.tlog:tlog-logback on the class path or module path";
          case "prometheus" -> "it needs io.tlog:tlog-prometheus on the class path or module path";
          default ->
              "it is not stderr, stdout, discard, logback, otlp, prometheus://host:port, or a path that ends in "
                  + Formats.ENDINGS
                  + Formats.COMMA_HINT;
        });
  }
}
