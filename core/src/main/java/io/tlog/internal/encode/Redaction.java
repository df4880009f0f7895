package io.tlog.internal.encode;

import io.tlog.internal.wire.Limits;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Prints an object as its {@code toString} does, but without the values of secret keys.
 *
 * <p>It edits that text, and does not print the object anew, because a {@code toString} may leave
 * out secrets that we know nothing of. Records, maps and collections are searched for the exact
 * values. For any other class, the text alone must tell: {@code password=} hides what follows, up
 * to the next key or the closing bracket.
 */
final class Redaction {
  static final String HIDDEN = "<hidden>";

  private static final int DEEPEST = Limits.WRITTEN_DEPTH;
  private static final Pattern END_OF_VALUE =
      Pattern.compile("[,;&] ?[\\w.-]+=|[)\\]}](?=[)\\]}]*+(?:$|, ))");

  private final Predicate<String> secretKeys;
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final List<Map.Entry<String, String>> found = new ArrayList<>();

  private Redaction(Predicate<String> secretKeys) {
    this.secretKeys = secretKeys;
  }

  /** It throws what {@code toString} throws. */
  static String print(Object value, Predicate<String> secretKeys) {
    if (value instanceof String || value instanceof Integer || value instanceof Long) {
      return value.toString();
    }
    String text = String.valueOf(UsersCode.call(value::toString));
    if (value instanceof CharSequence) {
      return text;
    }
    if (isSearched(value)) {
      Redaction redaction = new Redaction(secretKeys);
      redaction.search(value, 0);
      text = redaction.withoutFound(text);
    }
    return withoutKeyedValues(text, secretKeys);
  }

  /** Returns the arguments of a format, with text in the place of each that would show a secret. */
  static @Nullable Object @Nullable [] forFormat(
      @Nullable Object @Nullable [] arguments, Predicate<String> secretKeys) {
    @Nullable Object[] safe = arguments == null ? null : arguments.clone();
    for (int i = 0; safe != null && i < safe.length; i++) {
      Object argument = safe[i];
      String text = argument != null && isSearched(argument) ? print(argument, secretKeys) : "";
      if (text.contains(HIDDEN)) {
        safe[i] = text;
      }
    }
    return safe;
  }

  private static boolean isSearched(@Nullable Object value) {
    return value instanceof Record
        || value instanceof Map
        || value instanceof Collection
        || value instanceof Map.Entry
        || value instanceof Optional;
  }

  private void search(@Nullable Object value, int depth) {
    if (value == null || depth > DEEPEST || !isSearched(value) || !seen.add(value)) {
      return;
    }
    if (value instanceof Map<?, ?> map) {
      map.forEach((key, member) -> member(key, member, depth));
    } else if (value instanceof Map.Entry<?, ?> entry) {
      member(entry.getKey(), entry.getValue(), depth);
    } else if (value instanceof Collection<?> elements) {
      elements.forEach(element -> search(element, depth + 1));
    } else if (value instanceof Optional<?> optional) {
      search(optional.orElse(null), depth + 1);
    } else {
      for (Method accessor : ValueWriter.ACCESSORS.get(value.getClass())) {
        try {
          member(accessor.getName(), accessor.invoke(value), depth);
        } catch (ReflectiveOperationException e) {
          // Its module is closed to us, so only the text can tell.
        }
      }
    }
  }

  private void member(@Nullable Object key, @Nullable Object value, int depth) {
    if ((key instanceof CharSequence || key instanceof Enum) && secretKeys.test(key.toString())) {
      if (value != null) {
        found.add(Map.entry(key.toString(), String.valueOf(UsersCode.call(value::toString))));
      }
    } else {
      search(key, depth + 1);
      search(value, depth + 1);
    }
  }

  private String withoutFound(String text) {
    // The longest first, in case one secret begins with another.
    found.sort(Comparator.comparingInt(secret -> -secret.getValue().length()));
    String left = text;
    for (Map.Entry<String, String> secret : found) {
      String keyed = secret.getKey() + "=" + secret.getValue();
      if (!secret.getValue().isEmpty()) {
        left =
            text.contains(keyed)
                ? left.replace(keyed, secret.getKey() + "=" + HIDDEN)
                : left.replace(secret.getValue(), HIDDEN);
      }
    }
    return left;
  }

  /** Whether the text has a secret key and an equals sign just before this index. */
  static boolean followsSecretKey(String text, int at, Predicate<String> secretKeys) {
    if (at < 2 || text.charAt(at - 1) != '=') {
      return false;
    }
    int start = at - 1;
    while (start > 0
        && (Character.isLetterOrDigit(text.charAt(start - 1))
            || "_-.".indexOf(text.charAt(start - 1)) >= 0)) {
      start--;
    }
    return secretKeys.test(text.substring(start, at - 1));
  }

  private static String withoutKeyedValues(String text, Predicate<String> secretKeys) {
    StringBuilder edited = null;
    int copied = 0;
    for (int at = text.indexOf('=') + 1; at > 0; at = text.indexOf('=', Math.max(at, copied)) + 1) {
      if (followsSecretKey(text, at, secretKeys) && !text.startsWith(HIDDEN, at)) {
        edited =
            (edited == null ? new StringBuilder() : edited).append(text, copied, at).append(HIDDEN);
        Matcher end = END_OF_VALUE.matcher(text);
        copied = end.find(at) ? end.start() : text.length();
      }
    }
    return edited == null ? text : edited.append(text, copied, text.length()).toString();
  }
}
