package io.tlog.otlp.internal.proto;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A message that holds records or other groups: a resource, a scope, a metric or its data. Two
 * groups are equal if their encoded fields and their parents are.
 */
public final class Group {
  final @Nullable Group parent;
  final int field;

  /** The message's own fields. */
  final byte[] head;

  /** The bytes that this group and those above it add to a request, at most. */
  public final int overhead;

  private final int hash;

  Group(@Nullable Group parent, int field, byte[] head) {
    this.parent = parent;
    this.field = field;
    this.head = head;
    overhead = head.length + 6 + (parent == null ? 0 : parent.overhead);
    hash = Objects.hash(parent, field, Arrays.hashCode(head));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Group that
        && hash == that.hash
        && field == that.field
        && Arrays.equals(head, that.head)
        && Objects.equals(parent, that.parent);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
