package io.tlog.cli.input.json;

import io.tlog.cli.keys.Value;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Limits;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Serilog writes a template such as {@code Paid {Amount:0.00}}, and leaves filling it to readers.
 */
final class SerilogTemplate {
  private static final Pattern HOLE =
      Pattern.compile("\\{\\{|}}|\\{[@$]?([\\w.]++)(?:,-?\\d++)?(:[^{}]*+)?}");

  private SerilogTemplate() {}

  /** Returns the message, or null if there is no template. One with holes stays as a field. */
  static @Nullable String fill(Members members) {
    String key = members.has("@mt") ? "@mt" : "MessageTemplate";
    Value written = members.get(key);
    String template = written == null ? null : Members.textOf(written);
    if (template == null) {
      return null;
    }
    // The compact format lists the values that have a format, as they were rendered.
    Queue<String> rendered = new ArrayDeque<>();
    Value list = members.get("@r");
    if (list != null && Cbor.is(list.bytes(), list.at(), Cbor.ARRAY)) {
      for (int at : Cbor.elements(list.bytes(), list.at())) {
        rendered.add(new Value(list.bytes(), at).text());
      }
      members.drop("@r");
    }
    StringBuilder message = new StringBuilder();
    Matcher hole = HOLE.matcher(template);
    // A long value in many holes could fill the heap.
    while (message.length() < Limits.VALUE_BYTES && hole.find()) {
      Value value = hole.group(1) == null ? null : members.get(hole.group(1));
      String text =
          hole.group(1) == null
              ? hole.group().substring(1)
              : hole.group(2) != null && !rendered.isEmpty()
                  ? rendered.remove()
                  : value == null ? hole.group() : value.text();
      hole.appendReplacement(message, Matcher.quoteReplacement(text));
    }
    String filled = hole.appendTail(message).toString();
    members.dropIfEqual(key, filled);
    return filled;
  }
}
