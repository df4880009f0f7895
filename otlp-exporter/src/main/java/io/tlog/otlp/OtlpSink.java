package io.tlog.otlp;

import static java.util.Objects.requireNonNull;

import io.tlog.Sink;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
import io.tlog.otel.LogsMode;
import io.tlog.otlp.internal.Exporter;
import io.tlog.otlp.internal.OtlpProvider;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.config.KeepRules;
import io.tlog.otlp.internal.config.Pem;
import io.tlog.otlp.internal.config.Samplers;
import io.tlog.otlp.internal.send.HeaderSupplier;
import io.tlog.otlp.internal.send.Transports;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The sink behind the {@code otlp} destination. A caller only appends its event to a queue or a
 * spool; one background thread pairs, encodes, sends and retries.
 *
 * <pre>{@code
 * Tlog.configure("stderr", OtlpSink.builder().endpoint("https://otel.example.com:4317").build());
 * }</pre>
 */
public final class OtlpSink {
  private OtlpSink() {}

  /** Begins a sink. What is not set comes from the {@code OTEL_*} and {@code TLOG_*} variables. */
  public static Builder builder() {
    OtlpProvider.checkLibraries();
    return builder(Environment.PROCESS);
  }

  /**
   * Begins a sink from these variables in the place of the process's, which is how code sets what
   * has no method of its own, such as {@code OTEL_METRICS_EXEMPLAR_FILTER}. A bad value gets a
   * warning and its default, as in the environment.
   */
  public static Builder builder(Map<String, String> variables) {
    OtlpProvider.checkLibraries();
    return builder(new Environment(Map.copyOf(variables)));
  }

  private static Builder builder(Environment environment) {
    return new Builder(
        new ExportSettings(environment), List.of(Signal.values()), new ArrayList<>());
  }

  /** A kind of data, which may have an endpoint of its own. */
  public enum Signal {
    /** Spans. */
    TRACES,
    /** Log records. */
    LOGS,
    /** Metric points. */
    METRICS
  }

  /** Sets up a sink. Each call throws {@link IllegalArgumentException} on a mistake. */
  public static final class Builder {
    private final ExportSettings settings;
    private final List<Signal> signals;

    /** What was set for single signals. It is set again after each general setting, and so wins. */
    private final List<Runnable> exceptions;

    private Builder(ExportSettings settings, List<Signal> signals, List<Runnable> exceptions) {
      this.exceptions = exceptions;
      this.settings = settings;
      this.signals = signals;
    }

    private Builder eachEndpoint(Consumer<Endpoint> change) {
      Runnable apply = () -> signals.forEach(signal -> change.accept(settings.endpoint(signal)));
      apply.run();
      if (signals.size() == 1) {
        exceptions.add(apply);
      } else {
        exceptions.forEach(Runnable::run);
      }
      return this;
    }

    /**
     * Sets one signal's endpoint, protocol, headers, compression, timeout, sizes or TLS. That wins
     * over what is set for all, before or after. The URL of an endpoint set there is used as it is,
     * with no path added.
     */
    public Builder signal(Signal signal, Consumer<Builder> endpoint) {
      endpoint.accept(new Builder(settings, List.of(signal), exceptions));
      return this;
    }

    /** Sets the URL. Over HTTP, each signal's path, such as {@code /v1/traces}, is added to it. */
    public Builder endpoint(String url) {
      return eachEndpoint(endpoint -> endpoint.setUrl(url, signals.size() > 1));
    }

    /** Sets {@code grpc} or {@code http/protobuf}. */
    public Builder protocol(String protocol) {
      return eachEndpoint(endpoint -> endpoint.setProtocol(protocol));
    }

    /** Adds a header to each request. Its value never appears in a message. */
    public Builder header(String name, String value) {
      return eachEndpoint(endpoint -> endpoint.headers.add(name, value));
    }

    /**
     * Adds headers that are asked for before each request, such as a token that expires. They win
     * over fixed ones. The supplier is called on a thread of its own. If it takes over two seconds,
     * its last headers are sent. While it throws, events wait as in an outage.
     */
    public Builder headers(Supplier<Map<String, String>> headers) {
      requireNonNull(headers, "headers");
      HeaderSupplier bounded = new HeaderSupplier(headers);
      return eachEndpoint(endpoint -> endpoint.headers.add(bounded));
    }

    /** Sets whether requests are compressed with gzip. */
    public Builder gzip(boolean on) {
      return eachEndpoint(endpoint -> endpoint.gzip = on);
    }

    /** Sets how long one request may take. */
    public Builder timeout(Duration timeout) {
      return eachEndpoint(endpoint -> endpoint.timeout = positive(timeout));
    }

    /** Sets the most bytes of a request and of an answer, each from 4 KiB to 64 MiB. */
    public Builder messageLimits(int requestBytes, int responseBytes) {
      int request = Endpoint.messageSize(Integer.toString(requestBytes));
      int response = Endpoint.messageSize(Integer.toString(responseBytes));
      return eachEndpoint(
          endpoint -> {
            endpoint.requestBytes = request;
            endpoint.responseBytes = response;
          });
    }

    /**
     * Trusts the certificates in a PEM file, instead of the JDK's. It is read again when it
     * changes.
     */
    public Builder trustedCertificates(Path pem) {
      var trust = Pem.watchTrust(pem);
      trust.require();
      return eachEndpoint(endpoint -> endpoint.trust = trust);
    }

    /**
     * Shows the server this certificate chain and PKCS #8 key, both PEM files, for mutual TLS. They
     * are read again when they change.
     */
    public Builder clientCertificate(Path chain, Path key) {
      var identity = Pem.watchIdentity(chain, key);
      identity.require();
      return eachEndpoint(endpoint -> endpoint.identity = identity);
    }

    /** Sets a resource attribute. A label of the same name wins over it. */
    public Builder resource(String key, String value) {
      settings.resource.put(requireNonNull(key, "key"), requireNonNull(value, "value"));
      return this;
    }

    /** Sets the sampler, by a name and argument of {@code OTEL_TRACES_SAMPLER}. */
    public Builder sampler(String name, double ratio) {
      settings.sampler = Samplers.of(name, Samplers.ratio(Double.toString(ratio)));
      return this;
    }

    /** Sets how many attributes a span, log, event or link keeps, and how long each may be. */
    public Builder attributeLimits(int count, int valueLength) {
      settings.limits =
          settings.limits.withAttributes(notNegative(count), notNegative(valueLength));
      return this;
    }

    /** Sets how many events and links a span keeps. */
    public Builder spanLimits(int events, int links) {
      settings.limits = settings.limits.withSpans(notNegative(events), notNegative(links));
      return this;
    }

    /** Sets how often metrics are sent. */
    public Builder metricInterval(Duration interval) {
      settings.metricInterval = positive(interval);
      return this;
    }

    /** Sets how logs inside spans are sent. */
    public Builder logs(LogsMode mode) {
      settings.logs = requireNonNull(mode, "mode");
      return this;
    }

    /** Sets the most bytes that the sink takes in memory: its queue, batches and open spans. */
    public Builder queueBytes(long bytes) {
      settings.queueBytes = ExportSettings.capacity(Long.toString(bytes));
      return this;
    }

    /** Has a caller wait this long for room in a full queue, before its event is dropped. */
    public Builder blockWhenFull(Duration longest) {
      settings.block = positive(longest);
      return this;
    }

    /** Keeps the queue in this folder, so that it survives the process. */
    public Builder spool(Path folder) {
      settings.spool = requireNonNull(folder, "folder");
      return this;
    }

    /** Sets the most bytes that the spool takes on disk. */
    public Builder spoolBytes(long bytes) {
      settings.spoolBytes = ExportSettings.capacity(Long.toString(bytes));
      return this;
    }

    /**
     * Sets whether the spool's files are memory-mapped, as they are by default except on Windows.
     * Without that, each event costs a system call, and a failing disk can only cause an I/O error.
     */
    public Builder spoolMapped(boolean on) {
      settings.spoolMapped = on;
      return this;
    }

    /** Keeps only some traces, as in {@code errors,slow:500ms,ratio:0.01}. */
    public Builder keep(String rules) {
      settings.keep = KeepRules.parse(rules);
      return this;
    }

    /** Sets whether the sink's own counters are sent as metrics. */
    public Builder stats(boolean on) {
      settings.stats = on;
      return this;
    }

    /**
     * Starts the sink, after which this builder must not be used. It connects at the first event.
     *
     * @throws IllegalStateException if it is to use gRPC, and the versions of gRPC's or Netty's
     *     jars do not work together
     */
    public Sink build() {
      OtlpProvider.checkLibraries(settings);
      return Exporter.start(settings, Transports::open);
    }

    private static Duration positive(Duration duration) {
      if (duration.isNegative() || duration.isZero() || duration.toDays() > 365) {
        throw new IllegalArgumentException(duration + " is not above zero and within a year");
      }
      return duration;
    }

    private static int notNegative(int limit) {
      return Text.count(Integer.toString(limit), 0, Integer.MAX_VALUE);
    }
  }
}
