package io.tlog.internal.config;

import io.tlog.internal.pipeline.Output;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.sink.TextSink;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Applies the settings of a framework, which become known only after the first events.
 *
 * <p>Those events cannot wait, because the framework may never start. So they go to the
 * destinations that the variables name, and a copy is kept in {@link StartUpEvents}. The
 * destinations that the framework then adds get the copies, and so does a bridge that arrives
 * before the start-up ends. A console does not, since its reader has seen them.
 */
public final class FrameworkSettings {
  private static final String KEEP_THEM = "; to keep them, use Tlog.addSink or a Sink bean";

  private static volatile @Nullable StartUpEvents startUp;
  private static volatile boolean adopted;

  /** The outputs that came from settings. Any others were set by code, which wins. */
  private static volatile List<Output> fromSettings = List.of();

  private FrameworkSettings() {}

  /** Returns the outputs, and one more that keeps copies. */
  static List<Output> untilAdopted(List<Output> outputs) {
    StartUpEvents kept = startUp;
    if (kept == null) {
      kept = new StartUpEvents();
      startUp = kept;
    }
    List<Output> all = new ArrayList<>(outputs);
    all.add(kept.output);
    fromSettings = all;
    return all;
  }

  /** See {@code Framework.adopt}. */
  public static synchronized void adopt(
      Pipeline pipeline,
      Map<String, String> settings,
      Supplier<Map<String, String>> labels,
      UnaryOperator<List<String>> destinations) {
    Set<String> changed = Environment.setFromFramework(settings);
    SettingNames.reportUnknownFromFramework(changed);
    ProcessPipeline.read(pipeline, changed);
    Map<String, String> own = labels.get();
    pipeline.change(draft -> draft.labelSet = draft.labelSet.withHost(own));
    List<String> texts = destinations.apply(ProcessOutputs.named());
    List<Output> arriving = new ArrayList<>();
    List<EventView> earlier = new ArrayList<>();
    pipeline.outputs.replace(
        old -> {
          if (!pipeline.outputs.isUnopened() && !old.equals(fromSettings)) {
            if (changed.contains("TLOG_OUTPUT")
                || texts.stream().anyMatch(text -> !ProcessOutputs.isConsole(text))) {
              Notices.tell(
                  "the destinations in the application's properties are ignored, because Tlog.configure has set others"
                      + KEEP_THEM);
            }
            return old;
          }
          // The exporter has read its settings already, and text its pattern. A new exporter takes
          // over the queue.
          List<Output> next =
              ProcessOutputs.open(
                  texts,
                  old.stream()
                      .filter(output -> changed.isEmpty() || !ProcessOutputs.isOtlp(output.text))
                      .filter(
                          output ->
                              changed.stream()
                                      .noneMatch(name -> name.startsWith(PatternOptions.VARIABLE))
                                  || !output.is(TextSink.class))
                      .toList());
          ProcessOutputs.reportIdleSettings(texts);
          next.stream()
              .filter(
                  output ->
                      !ProcessOutputs.isConsole(output.text)
                          && old.stream().noneMatch(other -> other.text.equals(output.text)))
              .forEach(arriving::add);
          StartUpEvents kept = startUp;
          if (kept != null && !arriving.isEmpty()) {
            earlier.addAll(kept.events(pipeline.hiding()));
          }
          adopted = true;
          return untilAdopted(next);
        });
    // They were encoded before the service had a name.
    earlier.forEach(
        event ->
            pipeline.router.writeTo(
                arriving, StartUpEvents.withLabels(event, pipeline.settings().labels.bytes)));
  }

  /** See {@code Framework.refresh}. */
  public static synchronized void refresh(Pipeline pipeline, Map<String, String> settings) {
    Set<String> changed = Environment.setFromFramework(settings);
    SettingNames.reportUnknownFromFramework(changed);
    ProcessPipeline.read(pipeline, changed);
    List<String> fixed =
        changed.stream()
            .filter(
                name ->
                    name.matches(
                        "TLOG_(OUTPUT|SPOOL.*|KEEP|PATTERN.*|BRIDGE|OTEL_LOGS)|OTEL_(?!PROPAGATORS).*"))
            .toList();
    if (!fixed.isEmpty()) {
      Notices.tell(
          "these settings have changed, and apply at the next start: " + String.join(", ", fixed));
    }
  }

  /** Tells of the destinations from the application's properties that code is about to replace. */
  static void reportReplaced(List<Output> old, List<Output> next) {
    List<String> lost =
        old.stream()
            .filter(output -> adopted && fromSettings.contains(output) && !next.contains(output))
            .map(output -> output.text.split("\\?", 2)[0])
            .filter(
                target ->
                    !target.isEmpty()
                        && !ProcessOutputs.isConsole(target)
                        && next.stream()
                            .noneMatch(other -> other.text.split("\\?", 2)[0].equals(target)))
            .toList();
    if (!lost.isEmpty()) {
      Notices.tell(
          "Tlog.configure has replaced these destinations of the application's properties: "
              + String.join(", ", lost)
              + KEEP_THEM);
    }
  }

  /** Gives the logs so far to a bridge that has just arrived, and keeps no more. */
  public static synchronized void endStartUp(Pipeline pipeline) {
    StartUpEvents kept = startUp;
    if (kept == null) {
      return;
    }
    startUp = null;
    pipeline.outputs.replace(
        old -> {
          List<Output> next = old.stream().filter(output -> output != kept.output).toList();
          if (old.equals(fromSettings)) {
            fromSettings = next;
          }
          return next;
        });
    Host host = pipeline.host();
    // A host that delivers logs to our destinations would bring these there a second time.
    if (host.records() && !JavaAgent.isRunning() && !pipeline.settings().leavesLogsToHost) {
      kept.events(pipeline.hiding()).stream()
          .filter(event -> event.kind() == EventView.LOG)
          .forEach(log -> host.record(log, Frame.NONE));
    }
  }
}
