package io.tlog.internal.hide;

import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.UsersCode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a pipeline hides. It is immutable.
 *
 * <p>Every way in writes through an encoder, and each encoder asks this class before it writes a
 * user's value. So nothing that is hidden is ever held, queued or given to a host. There are two
 * questions. A <em>secret key</em> hides the value that it names, in a field or in the text of an
 * object. A <em>mask</em> finds values by their look, in any text.
 */
public final class Hiding {
  public static final String HIDDEN = "<hidden>";

  public static final Hiding DEFAULT = new Hiding(SecretKeys.DEFAULT, List.of(), null, false);

  /** For data that its source has already decided on, such as a file's. */
  public static final Hiding NONE = DEFAULT.withSecretKeys(List.of());

  static {
    Stacks.initializeEarly(KeyedValues.class, KeyedPlaces.class, PrintedObject.class);
  }

  private final SecretKeys keys;
  private final List<Mask> builtIn;
  private final @Nullable UserPattern pattern;
  private final boolean ownCredentials;
  private final boolean masks;

  /** Threads may race on it, since either result will do. */
  private @Nullable Hiding withCredentials;

  private Hiding(
      SecretKeys keys, List<Mask> builtIn, @Nullable UserPattern pattern, boolean ownCredentials) {
    this.keys = keys;
    this.builtIn = builtIn;
    this.pattern = pattern;
    this.ownCredentials = ownCredentials;
    masks = !builtIn.isEmpty() || pattern != null || ownCredentials;
  }

  /** The names replace the defaults, unless one of them starts with a plus. */
  public Hiding withSecretKeys(List<String> names) {
    return new Hiding(SecretKeys.of(names), builtIn, pattern, ownCredentials);
  }

  public Hiding withDefaultSecretKeys() {
    return new Hiding(SecretKeys.DEFAULT, builtIn, pattern, ownCredentials);
  }

  /** Replaces the built-in masks. Throws IllegalArgumentException for a name that is not one. */
  public Hiding withMasks(List<String> names) {
    Stacks.initializeEarly(CardNumbers.class);
    return new Hiding(keys, Mask.named(names), pattern, ownCredentials);
  }

  /**
   * Replaces the user's pattern; empty text removes it. Throws IllegalArgumentException for a
   * mistake.
   */
  public Hiding withPattern(String regex) {
    return new Hiding(
        keys, builtIn, regex.isEmpty() ? null : new UserPattern(regex), ownCredentials);
  }

  /**
   * Returns one that also masks the headers that our exporters send, for text that may quote them.
   */
  public Hiding withOwnCredentials() {
    Hiding known = withCredentials;
    if (known == null) {
      known = new Hiding(keys, builtIn, pattern, true);
      withCredentials = known;
    }
    return known;
  }

  /**
   * Whether the value under this key is hidden. Callers leave a boolean alone, which is no secret.
   */
  public boolean isSecret(String key) {
    return keys.test(key);
  }

  /** Whether a message names a secret key just before this index, as in {@code password: }. */
  public boolean followsSecretKey(String message, int at) {
    return KeyedPlaces.isSecret(message, at, keys);
  }

  /**
   * Returns what the object's {@code toString} says, without the values of secret keys. Masks are
   * left to the text that it becomes part of. It throws what {@code toString} throws.
   */
  public String print(Object value) {
    String text = String.valueOf(UsersCode.call(value::toString));
    return value instanceof CharSequence || !KeyedValues.anyIn(text, keys)
        ? text
        : new PrintedObject(text, keys).withoutSecretsOf(value);
  }

  /** Like {@link #print}, for text that some other code has made of an object. */
  public String withoutKeyedValues(String text) {
    Edit edit = new Edit(text);
    KeyedValues.hide(edit, 0, text.length(), keys);
    return edit.result();
  }

  /** Whether {@link #mask} can change a text. */
  public boolean masks() {
    return masks;
  }

  /** Returns the text without what the masks find, and the same object if they find nothing. */
  public String mask(String text) {
    return masks ? applyMasks(text) : text;
  }

  private String applyMasks(String text) {
    // The user's pattern comes first, because it was written for the text as it was logged.
    String masked = pattern == null ? text : pattern.apply(text);
    for (int i = 0; i < builtIn.size(); i++) {
      masked = builtIn.get(i).apply(masked, keys);
    }
    return ownCredentials ? Credentials.OF_PROCESS.hideIn(masked) : masked;
  }
}
