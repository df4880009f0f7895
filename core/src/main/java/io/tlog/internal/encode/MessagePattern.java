package io.tlog.internal.encode;

import io.tlog.internal.hide.Hiding;
import io.tlog.internal.wire.CborWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A message with placeholders, cut into encoded parts, so that a call only copies those and its
 * arguments into the event. Patterns are nearly always literals, so they are cached by reference.
 * The cache is shared with no lock: an entry is immutable, and a race only costs another parse.
 */
final class MessagePattern {
  private static final int LONGEST = 1000;
  private static final @Nullable MessagePattern[] CACHE = new MessagePattern[1024];

  private final String text;
  private final Hiding hiding;

  /** What stands before each placeholder, and then the end. There are none if it has an escape. */
  private final byte[][] parts;

  private final boolean[] secret;

  private MessagePattern(String text, Hiding hiding) {
    this.text = text;
    this.hiding = hiding;
    List<Integer> places = new ArrayList<>();
    for (int at = text.indexOf("{}"); at >= 0; at = text.indexOf("{}", at + 2)) {
      places.add(at);
    }
    parts = new byte[text.contains("\\{}") ? 0 : places.size() + 1][];
    secret = new boolean[parts.length];
    CborWriter part = new CborWriter();
    for (int i = 0; i < parts.length; i++) {
      int end = i < places.size() ? places.get(i) : text.length();
      part.setSize(0);
      part.appendText(text.substring(i == 0 ? 0 : places.get(i - 1) + 2, end));
      parts[i] = part.toArray();
      secret[i] = hiding.followsSecretKey(text, end);
    }
  }

  /** Writes the filled message as one item, as {@link Placeholders#fill} would make it. */
  @SuppressWarnings("ReferenceEquality")
  static void write(
      String text, @Nullable Object[] arguments, int count, Hiding hiding, CborWriter out) {
    MessagePattern pattern = null;
    if (text.length() <= LONGEST) {
      int slot = text.hashCode() & (CACHE.length - 1);
      pattern = CACHE[slot];
      if (pattern == null || pattern.text != text || pattern.hiding != hiding) {
        pattern = new MessagePattern(text, hiding);
        CACHE[slot] = pattern;
      }
    }
    if (pattern == null || pattern.parts.length != count + 1) {
      out.text(hiding.mask(Placeholders.fill(text, arguments, count, hiding)));
    } else if (hiding.masks()) {
      // A mask needs the whole message as text, since a value may span a placeholder's edge.
      out.text(hiding.mask(Placeholders.fill(text, arguments, count, hiding, pattern.secret)));
    } else {
      pattern.fill(arguments, out);
    }
  }

  private void fill(@Nullable Object[] arguments, CborWriter out) {
    int start = out.beginText();
    int count = parts.length - 1;
    for (int i = 0; i < count; i++) {
      out.add(parts[i]);
      Object argument = secret[i] ? Placeholders.hidden(arguments[i]) : arguments[i];
      if (argument instanceof String string) {
        out.appendText(string);
      } else if (argument instanceof Integer number) {
        out.decimal(number);
      } else if (argument instanceof Long number) {
        out.decimal(number);
      } else {
        out.appendText(Placeholders.print(argument, hiding));
      }
    }
    out.add(parts[count]);
    out.endText(start);
  }
}
