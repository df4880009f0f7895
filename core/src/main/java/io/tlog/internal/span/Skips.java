package io.tlog.internal.span;

import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The rules of {@code TLOG_SKIP}, and a memory of what they have lately skipped.
 *
 * <p>A host's sampler sees a child with only its parent's ids, so the ids are remembered in a table
 * of a fixed size. Threads share it with no lock. If an id is overwritten, the child is left to the
 * host's own sampler, which usually follows the unsampled parent.
 */
public final class Skips {
  public static final Skips NONE = new Skips(List.of(), 1);

  private static final String NAME = "name";

  private final List<Rule> rules;
  private final AtomicLongArray skipped;

  /** The parts of the value are those between its asterisks. */
  private record Rule(String key, List<String> parts) {
    boolean matches(@Nullable String text) {
      if (text == null || !text.startsWith(parts.get(0))) {
        return false;
      }
      int at = parts.get(0).length();
      if (parts.size() == 1) {
        return at == text.length();
      }
      for (String part : parts.subList(1, parts.size() - 1)) {
        at = text.indexOf(part, at);
        if (at < 0) {
          return false;
        }
        at += part.length();
      }
      String last = parts.get(parts.size() - 1);
      return text.endsWith(last) && text.length() - last.length() >= at;
    }
  }

  private Skips(List<Rule> rules, int slots) {
    this.rules = rules;
    skipped = new AtomicLongArray(slots);
  }

  /** Throws IllegalArgumentException for a mistake. */
  public static Skips parse(String text) {
    List<Rule> rules = new ArrayList<>();
    for (String rule : Text.split(text, ',')) {
      int equals = rule.indexOf('=');
      if (equals < 1 || equals == rule.length() - 1) {
        throw new IllegalArgumentException(
            Text.quote(rule)
                + " is not a key and a value, as in url.path=/actuator/* or name=heartbeat");
      }
      rules.add(
          new Rule(
              rule.substring(0, equals).strip(),
              List.of(rule.substring(equals + 1).strip().split("\\*", -1))));
    }
    return rules.isEmpty() ? NONE : new Skips(List.copyOf(rules), 8192);
  }

  /** Whether a local root with this name and these fields, each as text, is skipped. */
  public boolean matches(String name, Function<String, @Nullable String> fields) {
    for (Rule rule : rules) {
      if (rule.matches(rule.key.equals(NAME) ? name : fields.apply(rule.key))) {
        return true;
      }
    }
    return false;
  }

  /** Remembers a span's id, or the last 8 bytes of a trace's. */
  public void remember(long id) {
    skipped.set(slot(id), id);
  }

  public boolean remembers(long id) {
    return id != 0 && skipped.get(slot(id)) == id;
  }

  private int slot(long id) {
    return (int) ((id * 0x9E3779B97F4A7C15L) >>> 40) & (skipped.length() - 1);
  }
}
