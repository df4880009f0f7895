package io.tlog.cli.input.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.cli.keys.Role;
import io.tlog.cli.keys.Timestamps;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Validator;
import io.tlog.otel.internal.mapping.LevelNames;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the lines that are not JSON into logs. A line with a time and a level begins a log, and
 * the lines up to the next such line continue it. A line of logfmt is a whole event. Any other line
 * is {@link PlainText}, and gets the time of the event before it, or else of the first one after.
 *
 * <p>A log is held until the next one begins, or until the reader calls {@link #passOn} because the
 * input is quiet. Nothing is passed on before the input has proved to be a log, by such a line, by
 * JSON or by a container's wrapper.
 */
public final class TextLogs {
  private static final int MOST_CHARS = 256 << 10;
  private static final int MOST_HELD_CHARS = 4 << 20;

  /** The ship states of 0.2.0 know text above JSON by that JSON's time, so some waits for it. */
  private static final int HELD_FOR_JSON = 64 << 10;

  private static final int OVERHEAD = 64;
  private static final long SECOND = 1_000_000_000L;
  private static final Pattern COLOUR = Pattern.compile("\u001B\\[[\\d;]{0,20}m");

  /** An event, and whether its level was guessed. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Log(byte[] event, TextPlace place, boolean guessed) {}

  /** Logfmt has the keys of JSON logs, and is read by the same rules. */
  public interface LogfmtReader {
    /** Returns null if the pairs make no event. */
    byte @Nullable [] read(Map<String, Pairs.Written> pairs, Line line);
  }

  private static final class Entry {
    final String first;
    final long wrapperTime;
    final String container;
    final List<String> further = new ArrayList<>();
    @Nullable Header header;
    byte @Nullable [] logfmt;
    int chars;
    long lines;

    Entry(String first, Line line) {
      this.first = first;
      wrapperTime = line.time();
      container = line.container();
    }
  }

  private final LogfmtReader logfmt;
  private final BiConsumer<String, String> tell;
  private final TimeResolver times;
  private final List<Entry> held = new ArrayList<>();
  private final Queue<Log> ready = new ArrayDeque<>();
  private final EventWriter out = new EventWriter();
  private int heldChars;
  private long passedOver;
  private boolean proved;
  private boolean flowing;
  private boolean inLog;
  private TextPlace.@Nullable Mark firstHeader;
  private long time = Timestamps.NONE;
  private long jsonTime = Timestamps.NONE;

  /** Our console shows the service only when it changes. */
  private String consoleService = "";

  /**
   * @param changed when the input last changed, which dates the times that have no date
   * @param tell takes a subject and a notice
   */
  public TextLogs(Instant changed, LogfmtReader logfmt, BiConsumer<String, String> tell) {
    this.logfmt = logfmt;
    this.tell = tell;
    times = new TimeResolver(changed, notice -> tell.accept(notice.replaceAll("\\d", ""), notice));
  }

  /** Returns the level of a line that begins a log, or {@link LevelNames#UNKNOWN}. */
  public static int levelOf(String line) {
    Header header = HeaderScanner.scan(line, Timestamps.NONE);
    return header == null ? LevelNames.UNKNOWN : header.level;
  }

  public void add(Line line) {
    if (line.fromRuntime()) {
      proved = flowing = true;
    }
    String text = decode(line.content());
    // A carriage return ends a line only where logs begin after one. Elsewhere it redraws a line.
    if (text.indexOf('\r') < 0
        || text.lines().skip(1).allMatch(part -> levelOf(part) == LevelNames.UNKNOWN)) {
      add(text, line);
      return;
    }
    Line rest = new Line(line.content(), Timestamps.NONE, line.container(), line.fromRuntime());
    Iterator<String> parts = text.lines().map(String::stripTrailing).iterator();
    add(parts.next(), line);
    parts.forEachRemaining(part -> add(part, rest));
  }

  private void add(String text, Line line) {
    Entry last = held.isEmpty() ? null : held.get(held.size() - 1);
    if (last != null && (last.chars >= MOST_CHARS || !last.container.equals(line.container()))) {
      last = null;
    }
    Header open = last == null ? null : last.header;
    if (text.isEmpty()) {
      if (last != null && open != null && !last.further.isEmpty()) {
        append(last, text);
      }
    } else if (last != null
        && open != null
        && open.level == LevelNames.UNKNOWN
        && last.lines == 1
        && HeaderScanner.completeJul(open, text)) {
      count(last, text);
      prove(last, true);
    } else if (!addLogfmt(text, line) && !addHeader(text, line, open)) {
      if (last != null && continues(last, text, line)) {
        append(last, text);
      } else {
        inLog &= PlainText.continuesAnything(text) || held.isEmpty();
        begin(new Entry(text, line));
      }
    }
  }

  private String decode(byte[] content) {
    String text = new String(content, UTF_8);
    if (text.indexOf('\uFFFD') >= 0 && !Validator.isUtf8(content, 0, content.length)) {
      tell.accept("bytes", "bytes that are not UTF-8 are read as Latin-1");
      text = Text.decode(content);
    }
    text = text.indexOf('\u001B') < 0 ? text : COLOUR.matcher(text).replaceAll("");
    return text.stripTrailing();
  }

  private boolean addLogfmt(String text, Line line) {
    Map<String, Pairs.Written> pairs = Pairs.ofLogfmt(text);
    byte[] event = pairs == null ? null : logfmt.read(pairs, line);
    if (pairs == null || event == null) {
      return false;
    }
    Entry entry = new Entry(text, line);
    entry.logfmt = event;
    String key = Role.TIME.keys.stream().filter(pairs::containsKey).findFirst().orElse("_t");
    Pairs.Written value = pairs.get(key);
    WrittenTime written = value == null ? null : WrittenTime.at(value.text(), 0);
    boolean dated = written != null && written.year != WrittenTime.ABSENT;
    prove(entry, dated);
    begin(entry);
    noteTime(written != null && dated ? times.resolve(written, Timestamps.NONE) : line.time());
    inLog = false;
    return true;
  }

  private boolean addHeader(String text, Line line, @Nullable Header open) {
    // Where a container's logs have their own times, "ERROR: no such table" is part of a message.
    boolean ownTimes = line.fromRuntime() && open != null && open.written != null;
    Header header = HeaderScanner.scan(text, ownTimes ? Timestamps.NONE : line.time());
    if (header == null) {
      return false;
    }
    WrittenTime written = header.written;
    header.time = written == null ? line.time() : times.resolve(written, line.time());
    if (header.time == Timestamps.NONE) {
      return false;
    }
    if (header.console) {
      header.service = header.service.isEmpty() ? consoleService : header.service;
      consoleService = header.service;
    }
    Entry entry = new Entry(text, line);
    entry.header = header;
    if (header.level != LevelNames.UNKNOWN) {
      prove(entry, written == null || written.month != WrittenTime.ABSENT);
    }
    noteTime(time == Timestamps.NONE ? header.time : Timestamps.NONE);
    begin(entry);
    inLog = true;
    return true;
  }

  private void prove(Entry entry, boolean dated) {
    if (!proved) {
      proved = true;
      firstHeader = new TextPlace.Mark(entry.first, entry.wrapperTime, dated);
    }
  }

  private boolean continues(Entry last, String text, Line line) {
    if (last.header == null) {
      String previous =
          last.further.isEmpty() ? last.first : last.further.get(last.further.size() - 1);
      return last.logfmt == null && PlainText.continues(last.first, previous, text);
    }
    // The lines of one log are written at once. A time before a line may also be the line's own.
    boolean apart =
        line.time() != Timestamps.NONE
            && (line.time() - last.wrapperTime > SECOND
                || last.wrapperTime == Timestamps.NONE
                || (!line.fromRuntime() && last.header.written == null));
    return apart ? PlainText.continuesAnything(text) : !PlainText.beginsCrash(text);
  }

  private void begin(Entry entry) {
    if (flowing || (proved && heldChars > HELD_FOR_JSON)) {
      passOn();
    }
    if (hasRoom()) {
      held.add(entry);
      count(entry, entry.first);
    }
  }

  private void append(Entry entry, String text) {
    if (hasRoom()) {
      entry.further.add(text);
      count(entry, text);
    }
  }

  private boolean hasRoom() {
    boolean room = proved || heldChars <= MOST_HELD_CHARS;
    passedOver += room ? 0 : 1;
    return room;
  }

  private void count(Entry entry, String text) {
    heldChars += OVERHEAD + text.length();
    entry.chars += 8 + text.length();
    entry.lines += text.isEmpty() ? 0 : text.indexOf('\r') < 0 ? 1 : text.lines().count();
  }

  private void noteTime(long known) {
    time = known == Timestamps.NONE ? time : known;
  }

  /** Returns the open log's last lines from one that is only a brace, or an empty list. */
  public List<String> openObject() {
    List<String> lines = held.isEmpty() ? List.of() : held.get(held.size() - 1).further;
    for (int i = lines.size() - 1; i >= 0 && !lines.get(i).equals("}"); i--) {
      if (lines.get(i).equals("{")) {
        return List.copyOf(lines.subList(i, lines.size()));
      }
    }
    return List.of();
  }

  /** Takes those lines out of the log, because they are an event of their own. */
  public void dropOpenObject() {
    List<String> object = openObject();
    Entry last = held.get(held.size() - 1);
    last.further.subList(last.further.size() - object.size(), last.further.size()).clear();
    last.lines -= object.stream().mapToLong(line -> line.lines().count()).sum();
  }

  /** Passes on the lines before an event in JSON, and takes note of its time. */
  public void before(long eventTime) {
    proved = true;
    inLog = false;
    time = time == Timestamps.NONE ? eventTime : time;
    jsonTime = jsonTime == Timestamps.NONE ? eventTime : jsonTime;
    passOn();
    noteTime(eventTime);
    jsonTime = eventTime == Timestamps.NONE ? jsonTime : eventTime;
  }

  /** Makes logs of all that is held. The input must have proved to be a log. */
  public void passOn() {
    flowing = true;
    if (!held.isEmpty()) {
      held.forEach(this::write);
      held.clear();
      heldChars = 0;
    }
    if (passedOver > 0) {
      tell.accept(
          "banner " + passedOver,
          "passed over "
              + passedOver
              + " line(s) of text above the first log, which did not fit in memory");
      passedOver = 0;
    }
  }

  private void write(Entry entry) {
    boolean wrapped = entry.wrapperTime != Timestamps.NONE;
    out.reset(0);
    if (entry.header != null) {
      entry.header.writeTo(out, entry.further, entry.container);
      time = entry.header.time;
    } else if (entry.logfmt == null) {
      PlainText.write(
          entry.first, entry.further, wrapped ? entry.wrapperTime : time, entry.container, out);
    }
    long markTime = wrapped ? entry.wrapperTime : jsonTime;
    int lineEnd = entry.first.indexOf('\r');
    TextPlace.Mark first =
        new TextPlace.Mark(
            lineEnd < 0 ? entry.first : entry.first.substring(0, lineEnd),
            markTime,
            markTime != Timestamps.NONE);
    ready.add(
        new Log(
            entry.logfmt != null ? entry.logfmt : out.toArray(),
            new TextPlace(entry.lines, first, firstHeader),
            entry.header == null && entry.logfmt == null));
  }

  /** Returns the next log that was passed on, or null. */
  public @Nullable Log poll() {
    return ready.poll();
  }

  public boolean hasReady() {
    return !ready.isEmpty();
  }

  public boolean holdsAny() {
    return !held.isEmpty();
  }

  /** Whether the input has proved to be a log. */
  public boolean isProved() {
    return proved;
  }

  /** Whether a logger's line came last, so that what follows may be more of its message. */
  public boolean isInLog() {
    return inLog;
  }

  public void discard() {
    held.clear();
  }
}
