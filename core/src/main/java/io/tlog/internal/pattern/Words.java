package io.tlog.internal.pattern;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Knows the conversion words, and makes the part of a line for each. */
final class Words {
  /** Each word's usual name comes first. */
  private static final List<String> ALIASES =
      List.of(
          "date d",
          "micros ms",
          "epoch ep",
          "relative r",
          "level le p",
          "thread t",
          "logger lo c",
          "message m msg",
          "class C",
          "method M",
          "line L",
          "file F",
          "mdc X",
          "contextName cn",
          "sequenceNumber sn",
          "nopex nopexception",
          "ex exception throwable xEx xException xThrowable rEx rootException wex wEx");

  /** The words that {@code %prefix} puts their own name before. */
  private static final String PREFIXED =
      "date|micros|epoch|relative|level|thread|logger|message|class|method|line|file|contextName|caller|marker|kvp|maskedKvp|lsn|sequenceNumber";

  private final LinePattern pattern;
  private final UsersText users;

  Words(LinePattern pattern, UsersText users) {
    this.pattern = pattern;
    this.users = users;
  }

  static String usualName(Word word) {
    for (String names : ALIASES) {
      List<String> all = Text.split(names, ' ');
      if (all.contains(word.name())) {
        return all.get(0);
      }
    }
    return word.name();
  }

  Part compile(List<Word> words) {
    List<Part> parts = new ArrayList<>();
    List<Part> stretch = new ArrayList<>();
    Varies varies = Varies.NEVER;
    for (Word word : words) {
      Varies next = Varies.of(word);
      if (!stretch.isEmpty() && varies.and(next) == Varies.ALWAYS) {
        parts.add(varies.remember(Part.inTurn(stretch)));
        stretch.clear();
        varies = Varies.NEVER;
      }
      stretch.add(word.width().around(part(word)));
      varies = varies.and(next);
    }
    parts.add(varies.remember(Part.inTurn(stretch)));
    return Part.inTurn(parts);
  }

  private Part part(Word word) {
    Part single = single(word);
    if (single != null && word.group() != null) {
      throw word.mistake("takes no group; write \\( for the sign itself");
    }
    return single != null ? single : group(word, requireNonNullElse(word.group(), List.of()));
  }

  private @Nullable Part single(Word word) {
    return switch (usualName(word)) {
      case "" -> Part.of(word.literal());
      case "n" -> Part.of(System.lineSeparator());
      case "date" -> Dates.of(word, pattern);
      case "micros" ->
          (log, out) -> out.digits(Math.floorMod(Dates.nanos(log), 1_000_000) / 1000, 3);
      case "epoch" -> {
        long unit = word.option(0).equalsIgnoreCase("seconds") ? 1000 : 1;
        yield (log, out) -> out.decimal(Dates.millis(log) / unit);
      }
      case "relative" ->
          (log, out) -> out.decimal(Math.max(0, Dates.millis(log) - pattern.startMillis));
      case "level" -> Part.byLevel(name -> name, "TRACE", "DEBUG", "INFO", "WARN", "ERROR");
      case "thread" -> (log, out) -> users.item(log.bytes(), log.at(Key.THREAD), out);
      case "logger" -> logger(new Names(word, pattern, users));
      case "message" -> FieldParts.message(users, !pattern.has("kvp", "maskedKvp"));
      case "kvp", "maskedKvp" -> FieldParts.pairs(word, users);
      case "marker" -> FieldParts.markers(users);
      case "mdc" -> MdcParts.of(word, users);
      case "correlationId" -> MdcParts.correlation(word, users);
      case "class" -> CallerParts.type(new Names(word, pattern, users));
      case "method" -> CallerParts.method(users);
      case "file" -> CallerParts.file(users);
      case "line" -> CallerParts::line;
      case "caller" -> CallerParts.stack(word, users);
      case "ex" -> new StackTraces(word, pattern, users);
      case "nopex" -> Part.of("");
      case "contextName" -> Part.of(String.valueOf(pattern.variables.get("CONTEXT_NAME")));
      case "applicationName" ->
          Part.of(requireNonNullElse(pattern.variables.get("APPLICATION_NAME"), ""));
      case "property" -> {
        if (word.options().isEmpty()) {
          throw word.mistake("needs a name, as in %property{user.name}");
        }
        yield Part.of(String.valueOf(pattern.variables.get(word.option(0))));
      }
      case "lsn", "sequenceNumber" -> {
        AtomicLong next =
            pattern.sequence(word, word.name().equals("lsn") ? pattern.startMillis : 1);
        yield (log, out) -> out.decimal(next.getAndIncrement());
      }
      default -> null;
    };
  }

  private static Part logger(Names names) {
    return (log, out) -> {
      if (log.has(Key.LOGGER)) {
        byte[] b = log.bytes();
        names.write(b, Cbor.body(b, log.at(Key.LOGGER)), Cbor.skip(b, log.at(Key.LOGGER)), out);
      } else {
        out.ascii("ROOT");
      }
    };
  }

  private Part group(Word word, List<Word> inner) {
    return switch (word.name()) {
      case Word.BARE -> compile(inner);
      case "replace" ->
          new Replacement(word, new Words(pattern, UsersText.MARKED).compile(inner), users);
      case "prefix" -> prefixed(inner);
      case "clr" -> pattern.style.colour() ? Colours.boot(word, compile(inner)) : compile(inner);
      case "esb" ->
          inBrackets(
              compile(inner),
              Part.of(requireNonNullElse(pattern.variables.get(word.option(0)), "")));
      default -> {
        Part coloured = Colours.logback(word.name(), compile(inner));
        if (coloured == null) {
          throw word.mistake("is not a conversion word");
        }
        yield coloured;
      }
    };
  }

  /** Logback ignores the widths of the words directly inside {@code %prefix}. */
  private Part prefixed(List<Word> words) {
    List<Part> parts = new ArrayList<>();
    for (Word word : words) {
      String name = usualName(word);
      String key =
          name.equals("mdc")
              ? MdcParts.keyOf(word)
              : name.equals("property") ? word.option(0) : name.matches(PREFIXED) ? name : "";
      parts.add(Part.of(key.isEmpty() ? "" : key + "="));
      parts.add(part(word));
    }
    return Part.inTurn(parts);
  }

  private static Part inBrackets(Part inner, Part otherwise) {
    return (log, out) -> {
      out.add('[');
      int start = out.size();
      inner.write(log, out);
      if (out.size() == start) {
        otherwise.write(log, out);
      }
      if (out.size() == start) {
        out.setSize(start - 1);
      } else {
        out.ascii("] ");
      }
    };
  }
}
