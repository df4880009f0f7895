package io.tlog.cli.why;

import static java.util.Comparator.comparingLong;

import io.tlog.cli.view.Table;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Counts all requests, and keeps a random sample of the selected ones and of the others, for each
 * service and name. A small side is kept whole. When the memory is full, the largest sides are
 * thinned. The seed is fixed, so one input always gives one answer.
 */
final class Sample {
  private static final int MOST_GROUPS = 2000;
  private static final long MOST_BYTES = 24 << 20;

  /** What a request is made of. Only requests of one kind are compared. */
  enum Unit {
    SPANS,
    LOGS,
    ONE_LOG
  }

  record Name(Unit unit, String service, String name) {
    String text() {
      return (name + (service.isEmpty() ? "" : " [" + service + "]")).strip();
    }
  }

  static final class Side {
    final List<Request> kept = new ArrayList<>();
    long total;
  }

  record Group(Name name, Side selected, Side others) {}

  private final Map<Name, Group> groups = new LinkedHashMap<>();
  private final RequestReader reader = new RequestReader();
  private final EventView view = new EventView();
  private final SplittableRandom random = new SplittableRandom(1);
  private int mostOnASide = 5000;
  private long bytes;
  private long withoutGroup;

  void offer(Trace trace, boolean selected) throws IOException {
    Unit unit = trace.hasSpans() ? Unit.SPANS : trace.id == null ? Unit.ONE_LOG : Unit.LOGS;
    Name name =
        new Name(unit, Table.shorten(trace.service(view), 100), reader.plainName(trace.name(view)));
    if (groups.size() >= MOST_GROUPS && !groups.containsKey(name)) {
      withoutGroup++;
      return;
    }
    Group group = groups.computeIfAbsent(name, unused -> new Group(name, new Side(), new Side()));
    Side side = selected ? group.selected : group.others;
    long place = random.nextLong(++side.total);
    if (side.kept.size() < mostOnASide) {
      Request request = reader.read(trace);
      side.kept.add(request);
      bytes += request.bytes();
    } else if (place < mostOnASide) {
      Request request = reader.read(trace);
      bytes += request.bytes() - side.kept.set((int) place, request).bytes();
    }
    while (bytes > MOST_BYTES && mostOnASide > 1) {
      mostOnASide = mostOnASide * 7 / 8;
      for (Group each : groups.values()) {
        thin(each.selected.kept);
        thin(each.others.kept);
      }
    }
  }

  private void thin(List<Request> kept) {
    while (kept.size() > mostOnASide) {
      Collections.swap(kept, random.nextInt(kept.size()), kept.size() - 1);
      bytes -= kept.remove(kept.size() - 1).bytes();
    }
  }

  /** Returns the groups of one kind, from the one with the most selected requests. */
  List<Group> groupsOf(Unit unit) {
    return groups.values().stream()
        .filter(group -> group.name.unit == unit)
        .sorted(comparingLong(group -> -group.selected.total))
        .toList();
  }

  void tellWhatIsLeftOut() {
    if (withoutGroup > 0) {
      Notices.tell(
          "there are over "
              + MOST_GROUPS
              + " names of requests, so "
              + withoutGroup
              + " requests with further names are left out");
    }
    if (reader.overflowed) {
      Notices.tell(
          "there are too many different fields or names of spans, so some are not compared");
    }
  }
}
