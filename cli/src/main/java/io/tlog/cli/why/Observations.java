package io.tlog.cli.why;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import java.util.function.Predicate;

/** The values of one subject in all rows. */
final class Observations {
  final Subject subject;

  /** The rows that have any value. */
  final BitSet present = new BitSet();

  private final List<Object> values = new ArrayList<>();
  private int[] rows = new int[4];

  Observations(Subject subject) {
    this.subject = subject;
  }

  static Map<Subject, Observations> of(List<Request> requests) {
    Map<Subject, Observations> all = new LinkedHashMap<>();
    for (int row = 0; row < requests.size(); row++) {
      Request request = requests.get(row);
      for (int i = 0; i < request.subjects().size(); i++) {
        all.computeIfAbsent(request.subjects().get(i), Observations::new)
            .add(row, request.values().get(i));
      }
    }
    return all;
  }

  void add(int row, Object value) {
    if (values.size() == rows.length) {
      rows = Arrays.copyOf(rows, 2 * rows.length);
    }
    rows[values.size()] = row;
    values.add(value);
    present.set(row);
  }

  /** Shows each value of these rows, with its row. */
  void forEach(BitSet among, ObjIntConsumer<Object> action) {
    for (int i = 0; i < values.size(); i++) {
      if (among.get(rows[i])) {
        action.accept(values.get(i), rows[i]);
      }
    }
  }

  boolean anyMatch(Predicate<Object> test) {
    return values.stream().anyMatch(test);
  }

  double shareOfDistinct(Predicate<Object> test) {
    return values.stream()
        .distinct()
        .mapToInt(value -> test.test(value) ? 1 : 0)
        .average()
        .orElse(0);
  }

  BitSet rowsWith(Object wanted, BitSet among) {
    BitSet found = new BitSet();
    forEach(
        among,
        (value, row) -> {
          if (value.equals(wanted)) {
            found.set(row);
          }
        });
    return found;
  }

  /** Returns the largest number of each row, or NaN. A span that a row lacks has zero calls. */
  double[] numbers(int rowCount) {
    double[] numbers = new double[rowCount];
    Arrays.fill(numbers, subject.kind() == Subject.Kind.CALLS ? 0 : Double.NaN);
    forEach(
        present,
        (value, row) -> {
          double number = Subject.numberOf(value);
          numbers[row] =
              Double.isNaN(numbers[row]) || number > numbers[row] ? number : numbers[row];
        });
    return numbers;
  }
}
