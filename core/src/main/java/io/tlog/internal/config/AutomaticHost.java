package io.tlog.internal.config;

import io.tlog.internal.pipeline.HostChoice;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Stacks;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Installs the bridge in the process's pipeline as {@code TLOG_BRIDGE} says.
 *
 * <p>Whoever has an OpenTelemetry to bridge to makes an offer. The Java agent's is the oldest, and
 * the newest one applies. It is installed unless the setting is {@code off}. A bridge that code
 * installed is never displaced, and when code removes it, the offers made so far go with it.
 *
 * <p>A decision has two steps. {@link #prepare} reads the setting and has the offer make its host.
 * That loads OpenTelemetry, which the agent instruments and which may log, so it runs neither in
 * Tlog's static initialiser nor under the pipeline's monitor. Threads that race to the first event
 * each prepare, so none waits for another and none records without the bridge. {@link #apply} then
 * only picks a host.
 *
 * <p>Notices wait for the next event, because a program may be about to install its own bridge.
 * Every program's first log passes through here, so the path without an offer has no lambda.
 */
public final class AutomaticHost implements HostChoice {

  private final Pipeline pipeline;

  /** The oldest comes first. It changes only under the pipeline's monitor. */
  private final List<Offer> offers = new CopyOnWriteArrayList<>();

  /** The threads that are making a host. What they log meanwhile must not start on another. */
  private final Set<Thread> preparing = ConcurrentHashMap.newKeySet();

  private final Set<String> told = ConcurrentHashMap.newKeySet();

  /** Whether the next event has to look at the decision first. Each change sets it. */
  private volatile boolean unsettled = true;

  private volatile String mode = "auto";

  /** Whether the present host is one that code installed. */
  private volatile boolean byCode;

  /** Cleared once the agent has made its offer, or code has removed the bridge. */
  private volatile boolean looksForAgent = true;

  private static final class Offer {
    final Supplier<Host> source;
    volatile @Nullable Host host;

    /** Why it has no host. It is then not asked again. */
    volatile @Nullable String failure;

    Offer(Supplier<Host> source) {
      this.source = source;
    }
  }

  AutomaticHost(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  /**
   * Offers a host to the process's pipeline, until the result is run.
   *
   * @param source is asked at each decision in its favour, on any thread
   */
  public static Runnable offer(Pipeline pipeline, Supplier<Host> source) {
    if (!(pipeline.hostChoice instanceof AutomaticHost choice)) {
      throw new IllegalArgumentException("only the process's logger takes offers");
    }
    Offer offer = new Offer(source);
    choice.changeOffers(offers -> offers.add(offer));
    return () -> choice.changeOffers(offers -> offers.remove(offer));
  }

  /** Replaces any pipeline's host on behalf of code, which wins over the offers. */
  public static void changeByCode(Pipeline pipeline, UnaryOperator<Host> change) {
    pipeline.change(
        draft -> {
          Host before = draft.host;
          draft.host = change.apply(before);
          draft.hostYields &= draft.host == before;
          if (draft.host != before && pipeline.hostChoice instanceof AutomaticHost choice) {
            choice.byCode = draft.host != Host.ofThreads();
            if (!choice.byCode) {
              choice.dropOffers();
            }
          }
        });
  }

  /** Removes any bridge, for a shutdown. Only a later offer can bring one back. */
  static void remove(Pipeline pipeline) {
    pipeline.change(
        draft -> {
          draft.host = Host.ofThreads();
          if (pipeline.hostChoice instanceof AutomaticHost choice) {
            choice.byCode = false;
            choice.dropOffers();
          }
        });
  }

  private void dropOffers() {
    looksForAgent = false;
    offers.clear();
  }

  private void changeOffers(Consumer<List<Offer>> change) {
    synchronized (pipeline) {
      change.accept(offers);
    }
    prepare();
    pipeline.change(this::apply);
    unsettled = true;
  }

  @Override
  public void settle() {
    if (unsettled) {
      decide();
    }
  }

  private void decide() {
    if (preparing.contains(Thread.currentThread()) || !Stacks.hasRoom()) {
      return;
    }
    try {
      if (!prepare()) {
        return;
      }
      if (!offers.isEmpty()) {
        pipeline.change(this::apply);
      }
      // Cleared before the state is read for a notice, so that a change in between is not missed.
      unsettled = false;
      explain();
    } catch (VirtualMachineError e) {
      // The heap or the stack is full. The next event tries again.
    }
  }

  @Override
  public void beforeOpening() {
    if (!preparing.contains(Thread.currentThread()) && prepare() && !offers.isEmpty()) {
      pipeline.change(this::apply);
    }
    unsettled = true;
  }

  /** Returns false if it has to be tried again. */
  private boolean prepare() {
    mode = Environment.PROCESS.oneOf("TLOG_BRIDGE", "auto", "on", "off");
    if (byCode || mode.equals("off")) {
      return true;
    }
    // The extension's copy of the library is the agent's exporter. Bridging it would be a loop.
    if (looksForAgent && JavaAgent.isRunning() && !JavaAgent.isInExtension()) {
      synchronized (pipeline) {
        if (looksForAgent) {
          offers.add(0, new Offer(new AgentOffer()));
          looksForAgent = false;
        }
      }
    }
    Offer offer = newest();
    return offer == null || offer.failure != null || makeHost(offer);
  }

  private boolean makeHost(Offer offer) {
    if (!preparing.add(Thread.currentThread())) {
      return false;
    }
    try {
      offer.host = offer.source.get();
    } catch (VirtualMachineError e) {
      return false;
    } catch (Throwable e) {
      offer.failure =
          e.getClass() == IllegalStateException.class && e.getMessage() != null
              ? e.getMessage()
              : Notices.describe(e);
    } finally {
      preparing.remove(Thread.currentThread());
    }
    return true;
  }

  private void apply(Settings.Draft draft) {
    if (!byCode) {
      Offer offer = newest();
      Host host = offer != null && !mode.equals("off") ? offer.host : null;
      draft.hostYields = host != null && mode.equals("auto");
      draft.host = host != null ? host : Host.ofThreads();
    }
  }

  private void explain() {
    Offer offer = newest();
    if (offer == null || byCode || mode.equals("off")) {
      return;
    }
    if (offer.failure != null) {
      tellOnce(
          "the OpenTelemetry bridge cannot be installed, so OpenTelemetry does not export tlog's"
              + " logs and they do not get its trace ids: "
              + offer.failure
              + ". Set TLOG_BRIDGE=off to silence this");
    }
  }

  private void tellOnce(String notice) {
    if (told.add(notice)) {
      Notices.tell(notice);
    }
  }

  private @Nullable Offer newest() {
    Offer last = null;
    for (Offer offer : offers) {
      last = offer;
    }
    return last;
  }
}
