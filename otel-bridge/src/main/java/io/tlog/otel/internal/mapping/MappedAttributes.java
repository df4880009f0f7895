package io.tlog.otel.internal.mapping;

import static java.util.Objects.requireNonNull;

import io.tlog.Caller;
import io.tlog.internal.read.JavaValues;
import io.tlog.internal.span.HostSetup;
import io.tlog.internal.text.Errors;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Levels;
import io.tlog.internal.wire.Tag;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The attributes of an event, as pairs that point into its bytes. Each call reuses one list, so its
 * result is valid until the next. Not thread-safe.
 */
public final class MappedAttributes {
  private static final long SOURCE = Key.CALLER.bit | Key.THREAD.bit | Key.TAGS.bit | Key.CUT.bit;

  private final FieldList list = new FieldList();

  private boolean mayHoldNull;

  /** Holds the pairs that no event has, such as {@code exception.type}. */
  private final CborWriter made = new CborWriter();

  /** Whether an event's attributes are just its fields, each key once, as most are. */
  public static boolean areTheFields(EventView event) {
    return (event.keys() & SOURCE) == 0
        && event.hasDistinctKeys()
        && event.errorField() == Cbor.ABSENT;
  }

  public FieldList ofLog(EventView log) {
    begin();
    mayHoldNull = !log.hasPlainFields();
    addLog(log);
    return end(log);
  }

  /** A span event has no severity, so the level becomes an attribute. */
  public FieldList ofSpanEvent(EventView log) {
    begin();
    put("level", Levels.name(log.level()));
    if (log.has(Key.BODY)) {
      copy("body", log.bytes(), log.at(Key.BODY));
    }
    addLog(log);
    return end(log);
  }

  /**
   * Either event may be absent: a route may take them one at a time, and a file may lack one. A
   * finish that carries its start is given as both.
   */
  public FieldList ofSpan(@Nullable EventView start, @Nullable EventView finish, String mark) {
    begin();
    mayHoldNull =
        (start != null && !start.hasPlainFields()) || (finish != null && !finish.hasPlainFields());
    if (!mark.isEmpty()) {
      mark(mark); // First, so that no limit on attributes drops it.
    }
    if (start != null && start != finish) {
      addSource(start, true);
      addFields(start, Cbor.ABSENT);
    }
    if (finish != null) {
      addSource(finish, start == finish);
      // A plain value under err fails the span, and stays an attribute too.
      int error = finish.errorField();
      addFields(
          finish,
          error != Cbor.ABSENT
                  && Cbor.tag(finish.bytes(), Cbor.skip(finish.bytes(), error)) == Tag.ERROR
              ? error
              : Cbor.ABSENT);
    }

    return end(requireNonNull(start != null ? start : finish));
  }

  /** The attributes of the {@code exception} event of a finish that has an error. */
  public FieldList ofException(EventView finish) {
    begin();
    addException(finish);
    return list;
  }

  public FieldList ofMetric(EventView metric) {
    begin();
    addFields(metric, Cbor.ABSENT);
    return end(metric);
  }

  public FieldList ofMap(byte[] b, int map) {
    begin();
    list.addMembers(b, map);
    return list;
  }

  /** The labels, over a map of defaults unless the event brought its whole resource. */
  public FieldList ofResource(EventView event, byte[] defaults) {
    begin();
    if (!hasWholeResource(event)) {
      list.addMembers(defaults, 0);
    } else if (!event.has(Key.RESOURCE)) {
      put("service.name", "unknown_service:java"); // The host's own placeholder is no label.
    }
    byte[] b = event.bytes();
    boolean verbatim = Cbor.isTrue(b, event.at(Key.RESOURCE, "verbatim"));
    for (int i = 0; i < event.labelCount(); i++) {
      String label = Key.unescape(Cbor.text(b, event.label(i), ""));
      if (!label.equals(HostSetup.SCHEMA_LABEL)) {
        copy(verbatim ? label : ResourceNames.attribute(label), b, Cbor.skip(b, event.label(i)));
      }
    }
    return end(event);
  }

  /** Whether OpenTelemetry made the event, or lent it its resource. */
  public static boolean hasWholeResource(EventView event) {
    return event.has(Key.RESOURCE) || schemaOf(event) != Cbor.ABSENT;
  }

  /** Returns the item that has the URL of the resource's schema, or {@link Cbor#ABSENT}. */
  public static int schemaOf(EventView event) {
    for (int i = 0; i < event.labelCount(); i++) {
      if (Cbor.textEquals(event.bytes(), event.label(i), HostSetup.SCHEMA_LABEL)) {
        return Cbor.untag(event.bytes(), Cbor.skip(event.bytes(), event.label(i)));
      }
    }
    return event.at(Key.RESOURCE, "schema");
  }

  private void begin() {
    list.clear();
    made.reset(0);
    mayHoldNull = true;
  }

  /** OpenTelemetry's own empty values are kept; a null of ours means that there is no attribute. */
  private FieldList end(EventView event) {
    for (int i = list.size() - 1; i >= 0 && mayHoldNull && !event.has(Key.RESOURCE); i--) {
      if (Cbor.isNothing(list.source(i), Cbor.untag(list.source(i), list.value(i)))) {
        list.remove(i);
      }
    }
    return list;
  }

  private void addLog(EventView log) {
    int error = log.errorField();
    addSource(log, true);
    addFields(log, error);
    if (error != Cbor.ABSENT) {
      addException(log);
    }
  }

  private void addFields(EventView event, int except) {
    if (event.hasPlainFields()) {
      list.addFields(event);
      return;
    }
    byte[] b = event.bytes();
    for (int i = 0; i < event.fieldCount(); i++) {
      int key = event.field(i);
      if (key == except) {
        continue;
      }
      if (Cbor.startsWith(b, key, "__")) {
        copy(Key.unescape(Cbor.text(b, key, "")), b, Cbor.skip(b, key));
      } else if (Cbor.length(b, key) == 0) {
        copy("", b, Cbor.skip(b, key));
      } else {
        list.add(b, key);
      }
    }
  }

  private void addSource(EventView event, boolean withThread) {
    if ((event.keys() & SOURCE) == 0) {
      return;
    }
    byte[] b = event.bytes();
    if (event.has(Key.CALLER)) {
      int caller = event.at(Key.CALLER);
      Caller place = JavaValues.caller(b, caller);
      put("code.function.name", place.function());
      put("code.file.path", place.file());
      if (place.line() > 0) {
        copy("code.line.number", b, Cbor.member(b, caller, "l"));
      }
    }
    if (event.has(Key.THREAD) && withThread) {
      copy("thread.name", b, event.at(Key.THREAD));
    }
    if (event.has(Key.TAGS)) {
      copy("tlog.tags", b, event.at(Key.TAGS));
    }
    if (event.has(Key.CUT)) {
      mark("tlog.truncated");
    }
  }

  private void addException(EventView event) {
    byte[] b = event.bytes();
    int error = error(event);
    put("exception.type", Errors.type(b, error));
    put("exception.message", Errors.message(b, error));
    List<String> trace = Errors.trace(b, error, "\t");
    if (!trace.isEmpty()) {
      put(
          "exception.stacktrace",
          Errors.summary(b, error) + "\n" + String.join("\n", trace) + "\n");
    }
  }

  /** Returns the untagged value of the first error of an event that has one. */
  static int error(EventView event) {
    return Cbor.untag(event.bytes(), Cbor.skip(event.bytes(), event.errorField()));
  }

  private void put(String key, String text) {
    if (!text.isEmpty()) {
      int at = made.size();
      made.text(key).text(text);
      list.add(made.array(), at);
    }
  }

  private void mark(String key) {
    int at = made.size();
    made.text(key).bool(true);
    list.add(made.array(), at);
  }

  private void copy(String key, byte[] b, int value) {
    int at = made.size();
    // OpenTelemetry has no empty key.
    made.text(key.isEmpty() ? "!BADKEY()" : key).add(b, value, Cbor.skip(b, value) - value);
    list.add(made.array(), at);
  }
}
