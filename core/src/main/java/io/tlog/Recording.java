package io.tlog;

import io.tlog.internal.encode.CallSites;
import io.tlog.internal.encode.Encoder;
import io.tlog.internal.pipeline.Binding;
import io.tlog.internal.pipeline.MetricEvents;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.seam.CallOrigin;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.wire.Key;
import org.jspecify.annotations.Nullable;

/**
 * One event on its way from a call to the pipeline. It is encoded on the caller's thread, in a
 * pooled buffer and under no lock. This class has what logs and spans share.
 *
 * <p>Any step can fail with a StackOverflowError or an OutOfMemoryError. So each way in catches all
 * errors, frees the pool entry with a store that needs no stack, and counts the event as dropped.
 * If there is no stack even for counting, the error goes to the caller, so no loss is silent.
 */
abstract sealed class Recording extends Encoder permits LogRecording, SpanRecording {
  static final String WHILE_RECORDING = "while it was recorded";

  Pipeline pipeline = Pipeline.OFF;
  Settings settings = Settings.NONE;
  Binding binding = Binding.root(Pipeline.OFF);

  /** What struck a builder's chain. The event is half written, so its end drops it. */
  @Nullable Throwable failure;

  /**
   * Records a span and a log to nowhere. That initialises the classes on their way, the JDK's among
   * them, which the first real event might reach with no stack to spare.
   */
  static void prepare() {
    Pipeline empty = new Pipeline(new Settings.Draft(), null);
    Logger nowhere = new Logger(empty, Binding.root(empty));
    try (Span span = nowhere.start("")) {
      LogRecording.build(span, 0, null, true, true).log();
    }
    Stacks.initializeEarly(MetricEvents.class);
  }

  final void reset(Logger logger, Settings now) {
    // Storing a reference costs the collector's write barrier, and they seldom change.
    if (settings != now || binding != logger.binding || failure != null) {
      pipeline = logger.pipeline;
      settings = now;
      binding = logger.binding;
      failure = null;
      keepsTexts = now.host.records();
    }
    reset(now.hiding, now.labels.bytes.length);
    if (!now.readsRecords) {
      out.skipIndex();
    }
  }

  /**
   * Returns the settings to deliver under. A slow toString may have outlived the first ones' sinks.
   */
  final Settings latestSettings() {
    Settings now = pipeline.settingsAsTheyAre();
    if (now != settings) {
      out.requireIndex();
    }
    return now;
  }

  final void rethrowFailure() throws Throwable {
    if (failure != null) {
      throw failure;
    }
  }

  /** Whether the builder's chain is still its own; if not, its event is reported as lost. */
  final boolean mayEnd() {
    if (isHeld()) {
      return true;
    }
    pipeline.dropped("a builder was ended twice, or on another thread than it began on");
    return false;
  }

  /** Writes the logger, the thread and the caller. */
  final void source(@Nullable CallOrigin origin) {
    out.addFields(binding.header);
    thread(origin == null ? null : origin.thread());
    if (settings.wantsCaller) {
      if (origin == null) {
        CallSites.writeCaller(out, binding.skip);
      } else if (origin.peer() != null && origin.peer().caller() != null) {
        CallSites.write(origin.peer().caller(), out.key(Key.CALLER));
      } else if (origin.boundary() != null) {
        CallSites.writeCallerOf(origin.boundary(), out);
      }
    }
  }

  @SuppressWarnings("deprecation") // The replacement of getId needs Java 19.
  final void thread(@Nullable String told) {
    if (settings.wantsThread) {
      Thread thread = Thread.currentThread();
      String name = told != null ? told : thread.getName();
      recurring(Key.THREAD, name.isEmpty() && told == null ? Long.toString(thread.getId()) : name);
    }
  }

  /** Gives the entry back after its event is written. */
  final void free() {
    try {
      out.forgetObjects();
      release();
    } catch (StackOverflowError e) {
      owner = 0; // The event is written, so it must not count as dropped.
    }
  }
}
