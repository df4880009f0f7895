package io.tlog.cli.why;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;

import io.tlog.Level;
import io.tlog.cli.keys.MessageTemplate;
import io.tlog.cli.view.Fields;
import io.tlog.cli.view.Spans;
import io.tlog.cli.view.Table;
import io.tlog.internal.support.RecentMap;
import io.tlog.internal.support.Text;
import io.tlog.internal.text.Errors;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.Shape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads from a request's events everything that may set it apart. */
final class RequestReader {
  private static final int MOST_SUBJECTS = 10_000;
  private static final int MOST_VALUES = 1000;
  private static final int MOST_ELEMENTS = 20;
  private static final int DEEPEST = 4;
  private static final int LONGEST = 200;
  private static final Pattern PAIR_IN_TEXT =
      Pattern.compile("(?<![\\w.])([A-Za-z][\\w.]{0,60}+)=(\"[^\"]{0,200}+\"|[^\\s,;)\\]}]++)");
  private static final Pattern DURATION = Pattern.compile("\\d{1,9}(\\.\\d{1,9})?(ns|us|µs|ms|s)");
  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d{0,14})(\\.\\d{1,9})?");
  private static final Pattern TIME =
      Pattern.compile(
          "(\\d{4}-\\d\\d-\\d\\d[T ])?\\d\\d:\\d\\d(:\\d\\d([.,]\\d+)?)?(Z|[+-][\\d:]+)?");

  private record Pair(Subject subject, Object value) {}

  private record Call(long id, long parent, String name, long start, long end, boolean failed) {}

  private final Map<Subject, Subject> subjects = new HashMap<>();
  private final Map<String, String> strings = new RecentMap<>(5000);
  private final Map<String, String> names = new RecentMap<>(2000);
  private final EventView view = new EventView();
  private final Set<Pair> pairs = new LinkedHashSet<>();
  private final List<Call> calls = new ArrayList<>();
  private int textBytes;

  /** Whether some subject or value had no room. */
  boolean overflowed;

  Request read(Trace trace) throws IOException {
    pairs.clear();
    calls.clear();
    textBytes = 0;
    String service = trace.service(view);
    Spans spans = new Spans(span -> readSpan(span, span.id() == trace.rootSpan(), service));
    trace.replay(
        view,
        event -> {
          spans.add(event);
          // Held logs are there only if the request went wrong, so nothing can be compared with
          // them.
          if (event.kind() == EventView.LOG && !event.isFromHold()) {
            readLog(event, trace);
          }
        });
    spans.end();
    readCalls(trace.rootSpan());
    return new Request(
        trace.id,
        trace.start(),
        trace.nanos(),
        pairs.stream().map(Pair::subject).toList(),
        pairs.stream().map(Pair::value).toList(),
        200 + 24 * pairs.size() + textBytes);
  }

  /** Returns a span's name without the ids in it, as in the path of an order. */
  String plainName(String name) {
    return names.computeIfAbsent(
        Table.shorten(name, LONGEST),
        text -> {
          List<@Nullable String> kept = new ArrayList<>(MessageTemplate.valuesIn(text));
          kept.replaceAll(
              value -> value != null && value.matches("[A-Za-z]+\\d[A-Za-z]*") ? value : null);
          return MessageTemplate.keeping(text, kept);
        });
  }

  private void readSpan(Spans.Paired span, boolean isRoot, String rootService) {
    String name =
        plainName(span.name()) + (span.service().isEmpty() ? "" : " [" + span.service() + "]");
    calls.add(
        new Call(
            span.id(),
            span.parent(),
            name,
            span.start(),
            span.start() + span.nanos(),
            span.failed()));
    Subject fields =
        isRoot
            ? new Subject(Subject.Kind.FIELD, "", "")
            : new Subject(Subject.Kind.SPAN_FIELD, name, "");
    for (EventView event : span.events()) {
      readFields(event, fields, span.failed());
    }
    if (isRoot || !span.service().equals(rootService)) {
      readLabels(
          span.events().get(0),
          isRoot ? fields : new Subject(Subject.Kind.LABEL, span.service(), ""));
    }
    for (Fields.Line line : span.recordedEvents()) {
      if (line.message().equals(MappedSpan.EXCEPTION_EVENT)) {
        addException(
            line.fields().getOrDefault("exception.type", ""),
            line.fields().getOrDefault("exception.message", ""),
            span.failed());
      } else {
        addMessage(line.message(), false);
      }
    }
  }

  private void readLog(EventView log, Trace trace) {
    boolean error = log.level() >= Level.ERROR.number();
    String message = Fields.message(log);
    addMessage(message, error);
    Subject fields = new Subject(Subject.Kind.LOG_FIELD, "", "");
    readFields(log, fields, error);
    if (!trace.hasSpans()) {
      readLabels(log, new Subject(Subject.Kind.FIELD, "", ""));
    }
    if (trace.id == null && log.has(Key.THREAD)) {
      addText(withKey(fields, "thread"), log.text(Key.THREAD));
    }
    // A text log has its fields in the message.
    Matcher pair =
        PAIR_IN_TEXT.matcher(message.indexOf('=') < 0 ? "" : Table.shorten(message, 2000));
    while (pair.find()) {
      addText(
          new Subject(Subject.Kind.TEXT_FIELD, "", pair.group(1)), pair.group(2).replace("\"", ""));
    }
  }

  private void readFields(EventView event, Subject owner, boolean failed) {
    byte[] b = event.bytes();
    int error = event.errorField();
    for (int i = 0; i < event.fieldCount(); i++) {
      int value = Cbor.skip(b, event.field(i));
      if (event.field(i) == error) {
        addException(
            Errors.type(b, Cbor.untag(b, value)), Errors.message(b, Cbor.untag(b, value)), failed);
      } else if (!Cbor.textEquals(b, event.field(i), "err")) {
        readValue(b, value, withKey(owner, Shape.text(b, event.field(i))), 0);
      }
    }
  }

  private void readLabels(EventView event, Subject owner) {
    byte[] b = event.bytes();
    for (int i = 0; i < event.labelCount(); i++) {
      readValue(b, Cbor.skip(b, event.label(i)), withKey(owner, Shape.text(b, event.label(i))), 0);
    }
  }

  private static Subject withKey(Subject owner, String key) {
    return new Subject(owner.kind(), owner.owner(), Table.shorten(key, LONGEST));
  }

  private void readValue(byte[] b, int item, Subject subject, int depth) {
    int tag = Cbor.tag(b, item);
    int value = Cbor.untag(b, item);
    if (tag == Tag.TIME || tag == Tag.ERROR || depth > DEEPEST) {
      return;
    }
    if (Cbor.is(b, value, Cbor.MAP)) {
      for (int key = Cbor.body(b, value), end = Cbor.contentEnd(b, value);
          key < end;
          key = Cbor.skip(b, Cbor.skip(b, key))) {
        readValue(
            b,
            Cbor.skip(b, key),
            withKey(subject, subject.key() + "." + Shape.text(b, key)),
            depth + 1);
      }
    } else if (Cbor.is(b, value, Cbor.ARRAY)) {
      IntStream.of(Cbor.elements(b, value))
          .limit(MOST_ELEMENTS)
          .forEach(element -> readValue(b, element, subject, depth + 1));
    } else {
      // A larger number is an id, and would lose digits.
      double number = Cbor.number(b, value, Double.NaN);
      if (Math.abs(number) < 1e15) {
        add(subject, tag == Tag.DURATION ? new Subject.Nanos(number) : (Object) number);
      } else {
        addText(subject, Shape.text(b, item));
      }
    }
  }

  private void addText(Subject subject, String text) {
    boolean numeric =
        !text.isEmpty() && (Character.isDigit(text.charAt(0)) || text.charAt(0) == '-');
    if (numeric
        && NUMBER.matcher(text).matches()
        && !Text.keyword(subject.key()).endsWith("version")) {
      add(subject, Double.valueOf(text));
    } else if (numeric && DURATION.matcher(text).matches()) {
      add(subject, new Subject.Nanos((double) Text.duration(text).toNanos()));
    } else if (!numeric || !TIME.matcher(text).matches()) {
      // A time would only tell when it happened.

      add(subject, text);
    }
  }

  private void addMessage(String message, boolean failure) {
    add(
        new Subject(Subject.Kind.MESSAGE, "", failure ? Subject.FAILURE : ""),
        MessageTemplate.of(message));
  }

  /** The type also counts alone, because a message may hold names that no template finds. */
  private void addException(String type, String message, boolean failure) {
    Subject subject = new Subject(Subject.Kind.EXCEPTION, "", failure ? Subject.FAILURE : "");
    if (!message.isEmpty()) {
      add(subject, (type.isEmpty() ? "" : type + ": ") + MessageTemplate.of(message));
    }
    if (!type.isEmpty()) {
      add(subject, type);
    }
  }

  private void readCalls(long root) {
    calls.sort(comparingLong(Call::start));
    Map<Long, List<Call>> children = calls.stream().collect(groupingBy(Call::parent));
    Map<String, LongSummaryStatistics> selfTimes = new LinkedHashMap<>();
    for (Call call : calls) {
      List<Call> below = children.getOrDefault(call.id, List.of());
      selfTimes
          .computeIfAbsent(call.name, unused -> new LongSummaryStatistics())
          .accept(selfTime(call, below));
      if (call.failed && below.stream().noneMatch(Call::failed)) {
        add(
            call.id == root
                ? Subject.FAILED_REQUEST
                : new Subject(Subject.Kind.FAILED_SPAN, "", Subject.FAILURE),
            call.name);
      }
    }
    selfTimes.forEach(
        (name, times) -> {
          add(new Subject(Subject.Kind.CALLS, name, ""), (double) times.getCount());
          add(new Subject(Subject.Kind.SELF_TIME, name, ""), new Subject.Nanos(times.getAverage()));
        });
  }

  /** Children may overlap, and may outlive their parent. They are in the order of their starts. */
  private static long selfTime(Call call, List<Call> children) {
    long self = 0;
    long at = call.start;
    for (Call child : children) {
      self += Math.max(0, Math.min(child.start, call.end) - at);
      at = Math.max(at, child.end);
    }
    return self + Math.max(0, call.end - at);
  }

  /** Calls have room of their own, so that a span with very many fields cannot hide them. */
  private void add(Subject subject, Object value) {
    int room = subject.isTiming() ? 2 : 1;
    if (pairs.size() >= room * MOST_VALUES
        || (subjects.size() >= room * MOST_SUBJECTS && !subjects.containsKey(subject))) {
      overflowed = true;
      return;
    }
    Object shared = value instanceof String text ? share(Table.shorten(text, LONGEST)) : value;
    pairs.add(new Pair(subjects.computeIfAbsent(subject, same -> same), shared));
  }

  private String share(String text) {
    String known = strings.putIfAbsent(text, text);
    textBytes += known == null ? 48 + 2 * text.length() : 0;
    return requireNonNullElse(known, text);
  }
}
