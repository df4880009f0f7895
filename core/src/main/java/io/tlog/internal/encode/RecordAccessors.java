package io.tlog.internal.encode;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Stacks;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Gives access to a record's components, and says once if a module does not allow that. */
final class RecordAccessors {
  /** Holds only JDK types, so that a record's class does not pin our class loader. */
  private static final ClassValue<Method[]> ACCESSORS =
      new ClassValue<>() {
        @Override
        protected Method[] computeValue(Class<?> type) {
          Method[] accessors =
              Arrays.stream(type.getRecordComponents())
                  .map(RecordComponent::getAccessor)
                  .toArray(Method[]::new);
          Arrays.stream(accessors).forEach(Method::trySetAccessible);
          return accessors;
        }
      };

  private static final AtomicBoolean TOLD = new AtomicBoolean();

  private RecordAccessors() {}

  /** Returns null if the record's module is closed to us. */
  static Method @Nullable [] of(Object record) {
    Class<?> type = record.getClass();
    Method[] accessors = ACCESSORS.get(type);
    if (accessors.length == 0 || accessors[0].canAccess(record)) {
      return accessors;
    }
    if (!TOLD.get() && Stacks.hasRoom() && TOLD.compareAndSet(false, true)) {
      Notices.tell(
          "records such as "
              + type.getName()
              + " are logged by their toString, where a secret is harder to find; to have them taken apart, open the package "
              + type.getPackageName()
              + " of the module "
              + type.getModule().getName()
              + " to tlog");
    }
    return null;
  }
}
