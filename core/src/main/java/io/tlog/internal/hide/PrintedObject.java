package io.tlog.internal.hide;

import io.tlog.internal.support.UsersCode;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Takes the values of secret keys out of an object's text.
 *
 * <p>It edits what {@code toString} said and never prints the object anew, so whatever a class left
 * out stays out. Where the text is the JDK's or the compiler's, the object is walked in the same
 * order, and gives each secret's exact end. Nothing else is walked, since a class's own {@code
 * toString} may not touch what the class holds. {@link KeyedValues} searches the rest of the text.
 */
final class PrintedObject {
  private static final int DEEPEST = 64;

  /** How a class's {@code toString} treats what the class holds. */
  private static final String OPAQUE = "opaque";

  private static final String WALKS = "walks";

  /** It is a view such as {@code unmodifiableList}, and asks an object that we cannot see. */
  private static final String DELEGATES = "delegates";

  /** These hold only JDK types, so that a user's class does not pin our class loader. */
  private static final ClassValue<String> MANNER =
      new ClassValue<>() {
        @Override
        protected String computeValue(Class<?> type) {
          Class<?> printer = ToStrings.declaringClass(type);
          if (type.isRecord()) {
            return ToStrings.isWritten(type) ? OPAQUE : WALKS;
          }
          if (printer.getEnclosingClass() == Collections.class) {
            return DELEGATES;
          }
          return printer != Object.class && printer.getModule() == Object.class.getModule()
              ? WALKS
              : OPAQUE;
        }
      };

  private static final ClassValue<AccessibleObject[]> COMPONENTS =
      new ClassValue<>() {
        @Override
        protected AccessibleObject[] computeValue(Class<?> type) {
          List<AccessibleObject> readable = new ArrayList<>();
          for (RecordComponent component : type.getRecordComponents()) {
            try {
              // The compiler prints the field. A module that is not open lets us call only the
              // accessor.
              Field field = type.getDeclaredField(component.getName());
              Method accessor = component.getAccessor();
              if (field.trySetAccessible()) {
                readable.add(field);
              } else if (accessor.trySetAccessible()) {
                readable.add(accessor);
              }
            } catch (NoSuchFieldException e) {
              // Another language made this record, so only the text can tell.
            }
          }
          return readable.toArray(new AccessibleObject[0]);
        }
      };

  private final Edit edit;
  private final String text;
  private final SecretKeys keys;

  /** Each value takes a character of the text, so a longer walk has left what was printed. */
  private int stepsLeft;

  PrintedObject(String text, SecretKeys keys) {
    this.text = text;
    this.keys = keys;
    edit = new Edit(text);
    stepsLeft = text.length();
  }

  String withoutSecretsOf(Object value) {
    try {
      visit(value, 0);
    } catch (ReflectiveOperationException | RuntimeException e) {
      // It has changed since it was printed, or an accessor failed. The text tells the rest.
    }
    KeyedValues.hide(edit, edit.done(), text.length(), keys);
    return edit.result();
  }

  private boolean isWalked(Object value, int depth) {
    String manner = MANNER.get(value.getClass());
    return manner.equals(WALKS)
        || (manner.equals(DELEGATES)
            && depth == 0
            && text.startsWith(value instanceof Map ? "{" : "["));
  }

  private void visit(@Nullable Object value, int depth) throws ReflectiveOperationException {
    if (--stepsLeft < 0 || value == null || depth > DEEPEST || !isWalked(value, depth)) {
      return;
    }
    if (value instanceof Record) {
      for (AccessibleObject component : COMPONENTS.get(value.getClass())) {
        if (component instanceof Field field) {
          member(field.getName(), field.get(value), depth);
        } else {
          member(((Method) component).getName(), ((Method) component).invoke(value), depth);
        }
      }
    } else if (value instanceof Map<?, ?> map) {
      for (var entries = map.entrySet().iterator(); stepsLeft > 0 && entries.hasNext(); ) {
        Map.Entry<?, ?> entry = entries.next();
        member(entry.getKey(), entry.getValue() == value ? null : entry.getValue(), depth);
      }
    } else if (value instanceof Collection<?> collection) {
      for (var elements = collection.iterator(); stepsLeft > 0 && elements.hasNext(); ) {
        Object element = elements.next();
        visit(element == value ? null : element, depth + 1);
      }
    } else if (value instanceof Map.Entry<?, ?> entry) {
      member(entry.getKey(), entry.getValue(), depth);
    } else if (value instanceof Optional<?> optional) {
      visit(optional.orElse(null), depth + 1);
    }
  }

  private void member(@Nullable Object key, @Nullable Object value, int depth)
      throws ReflectiveOperationException {
    if (!((key instanceof CharSequence || key instanceof Enum) && keys.test(key.toString()))) {
      visit(key, depth + 1);
      visit(value, depth + 1);
    } else if (value != null && !(value instanceof Boolean) && stepsLeft > 0) {
      hideExactly(key + "=", String.valueOf(UsersCode.call(value::toString)));
    }
  }

  private void hideExactly(String key, String secret) {
    String pair = key + secret;
    int at = text.indexOf(pair, edit.done());
    while (at >= 0 && ",]}\0".indexOf(edit.at(at + pair.length())) < 0) {
      at = text.indexOf(pair, at + 1);
    }
    if (at < 0) {
      stepsLeft = 0; // The text is not in the JDK's form after all.
      return;
    }
    KeyedValues.hide(edit, edit.done(), at, keys);
    edit.hide(at + key.length(), at + pair.length());
  }
}
