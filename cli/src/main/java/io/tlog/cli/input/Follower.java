package io.tlog.cli.input;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Watches files and folders. It reads in rounds, each of which merges what is new in all of them.
 */
final class Follower implements EventSource {
  private static final long PAUSE_MILLIS = 100;
  private static final int MOST_LOOKS = 50;
  private final Inputs inputs;
  private final List<Path> paths;
  private final Progress progress;
  private final Consumer<EventView> skipped;
  private final Set<Object> passedOver = new HashSet<>();

  /** What this run has read, so that a compressed copy does not show it as skipped. */
  private final Progress read = new Progress();

  private Map<Object, FollowedFile> files = new HashMap<>();
  private List<FollowedFile> changed = List.of();
  private Merge round = new Merge(List.of());

  Follower(
      Inputs inputs,
      List<Path> paths,
      Progress progress,
      boolean withRotated,
      Consumer<EventView> skipped)
      throws IOException {
    this.inputs = inputs;
    this.paths = paths;
    this.progress = progress;
    this.skipped = skipped;
    if (withRotated) {
      Predecessors.tellOfUnread(paths, listing().keySet());
    }
    for (Path path : paths) {
      for (Path rotated :
          withRotated || Files.isDirectory(path) ? List.<Path>of() : Predecessors.all(path)) {
        FollowedFile.Status status = FollowedFile.Status.of(rotated);
        if (paths.contains(rotated)) {
          continue;
        }
        if (RotatedNames.isRotated(rotated)) {
          // By name, because compression makes a new file of it.
          passedOver.add(RotatedNames.plain(rotated));
        } else if (status != null) {
          passedOver.add(status);
        }
      }
    }
    look();
  }

  @Override
  public @Nullable EventView next() throws IOException {
    for (EventView event = round.next(); event != null; event = round.next()) {
      FollowedFile file = changed.get(round.source());
      if (!file.take(read)) {
        continue;
      }
      if (file.take(progress)) {
        return event;
      }
      skipped.accept(event);
    }
    return null;
  }

  @Override
  public boolean awaitMore() throws IOException, InterruptedException {
    Thread.sleep(PAUSE_MILLIS);
    look();
    return true;
  }

  /** A look that a rotation overtook may have missed a file, whose events would then come late. */
  private void look() throws IOException {
    Map<Path, Path> before = Map.of();
    Map<Path, Path> listed = listing();
    Set<FollowedFile> open = new LinkedHashSet<>();
    for (int attempt = 0;
        attempt < MOST_LOOKS && (attempt == 0 || !listed.equals(before));
        attempt++) {
      open.addAll(update(listed));
      before = listed;
      listed = listing();
    }
    changed = open.stream().filter(FollowedFile::isOpen).toList();
    round = new Merge(changed);
  }

  /** Returns each file, and the name that it is known by. */
  private Map<Path, Path> listing() throws IOException {
    Map<Path, Path> listed = new LinkedHashMap<>();
    for (Path path : paths) {
      boolean isFolder = Files.isDirectory(path);
      for (Path file : isFolder ? inputs.filesIn(path) : List.of(path)) {
        Predecessors.behindLink(file).forEach(rotated -> listed.putIfAbsent(rotated, file));
        if (!isFolder) {
          Predecessors.beside(file).forEach(rotated -> listed.put(rotated, rotated));
        }
        listed.put(file, file);
      }
    }
    return listed;
  }

  /** Gives the files that are there, after those that are there no longer. */
  private List<FollowedFile> update(Map<Path, Path> listed) throws IOException {
    Map<Object, FollowedFile> present = new LinkedHashMap<>();
    for (Map.Entry<Path, Path> each : listed.entrySet()) {
      Path file = each.getKey();
      FollowedFile.Status status = FollowedFile.Status.of(file);
      if (status != null
          && !passedOver.contains(status)
          && !passedOver.contains(RotatedNames.plain(file))
          && !present.containsKey(status.key())) {
        FollowedFile followed =
            requireNonNullElse(files.remove(status.key()), new FollowedFile(inputs));
        followed.found(file, each.getValue(), status);
        present.put(status.key(), followed);
      }
    }
    // What was deleted or moved away is still open, and may have a last few events.
    files.values().forEach(FollowedFile::lost);
    List<FollowedFile> all =
        Stream.concat(files.values().stream(), present.values().stream()).toList();
    files = present;
    return all;
  }

  @Override
  public void close() throws IOException {
    round.close();
  }
}
