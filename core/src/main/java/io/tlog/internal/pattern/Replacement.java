package io.tlog.internal.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Validator;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * {@code %replace}. It keeps track of which control characters came from the application, through
 * the matches and their groups, and escapes those that are left. The pattern's own, such as the
 * line breaks of a stack trace, stay.
 */
final class Replacement implements Part {
  private static final int RETAINED_CHARS = 64 << 10;

  private final Part inner;
  private final UsersText outside;
  private final StringBuilder text = new StringBuilder();
  private final BitSet fromUser = new BitSet();
  private final Bytes character = new Bytes(16);
  private final Matcher matcher;

  /** The replacement is these texts, with the group of the same index after each but the last. */
  private final List<byte[]> texts = new ArrayList<>();

  private final List<Integer> groups = new ArrayList<>();

  Replacement(Word word, Part inner, UsersText outside) {
    this.inner = inner;
    this.outside = outside;
    if (word.options().size() < 2) {
      throw word.mistake(
          "needs an expression and its replacement, as in %replace(%msg){'\\d+', '#'}");
    }
    try {
      matcher = Pattern.compile(word.option(0)).matcher(text);
    } catch (PatternSyntaxException e) {
      throw word.mistake("has an expression that is invalid: " + e.getDescription());
    }
    readReplacement(word, word.option(1));
  }

  private void readReplacement(Word word, String replacement) {
    StringBuilder literal = new StringBuilder();
    for (int at = 0; at < replacement.length(); ) {
      char c = replacement.charAt(at++);
      if (c != '$') {
        literal.append(c == '\\' && at < replacement.length() ? replacement.charAt(at++) : c);
        continue;
      }
      int group = -1;
      for (; at < replacement.length(); at++) {
        int digit = Character.digit(replacement.charAt(at), 10);
        if (digit < 0 || Math.max(0, group) * 10 + digit > matcher.groupCount()) {
          break;
        }
        group = Math.max(0, group) * 10 + digit;
      }
      if (group < 0) {
        throw word.mistake(
            "has a $ that is not followed by the number of a group; write \\$ for the sign itself");
      }
      texts.add(literal.toString().getBytes(UTF_8));
      groups.add(group);
      literal.setLength(0);
    }
    texts.add(literal.toString().getBytes(UTF_8));
  }

  @Override
  public void write(EventView log, Bytes out) {
    int start = out.size();
    inner.write(log, out);
    decode(out.array(), start, out.size());
    out.setSize(start);
    int copied = 0;
    for (matcher.reset(); matcher.find(); copied = matcher.end()) {
      copy(copied, matcher.start(), out);
      for (int i = 0; i < groups.size(); i++) {
        out.add(texts.get(i));
        copy(matcher.start(groups.get(i)), matcher.end(groups.get(i)), out);
      }
      out.add(texts.get(groups.size()));
    }
    copy(copied, text.length(), out);
    text.setLength(0);
    if (text.capacity() > RETAINED_CHARS) {
      text.trimToSize();
    }
  }

  private void decode(byte[] b, int from, int to) {
    text.setLength(0);
    fromUser.clear();
    for (int at = from; at < to; ) {
      int width = Validator.utf8Width(b, at, to);
      if (width > 0) {
        text.appendCodePoint(Validator.codePoint(b, at, width));
      } else {
        fromUser.set(text.length());
      }
      at += Math.max(1, width);
    }
  }

  private void copy(int from, int to, Bytes out) {
    for (int at = from; at < to; at++) {
      int point = text.charAt(at);
      if (Character.isSurrogate((char) point)) {
        point =
            at + 1 < to && text.codePointAt(at) > Character.MAX_VALUE
                ? text.codePointAt(at++)
                : '?';
      }
      if (fromUser.get(at)) {
        character.reset();
        encode(point, character);
        outside.write(character.array(), 0, character.size(), out);
      } else {
        encode(point, out);
      }
    }
  }

  private static void encode(int point, Bytes out) {
    int further = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    out.add(further == 0 ? point : (0xFF80 >> further) | (point >> (6 * further)));
    while (further-- > 0) {
      out.add(0x80 | ((point >> (6 * further)) & 0x3F));
    }
  }
}
