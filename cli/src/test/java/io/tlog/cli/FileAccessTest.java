package io.tlog.cli;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import io.tlog.Dialect;
import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.Tlog;
import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.input.Progress;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.testing.Child;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileAccessTest {
  @TempDir Path folder;

  private static void append(Path file, String message) throws IOException {
    Sink sink =
        (event, offset, length) ->
            Files.write(file, Arrays.copyOfRange(event, offset, offset + length), CREATE, APPEND);
    try (RootLogger log = Tlog.builder().sink(sink).build()) {
      log.info(message);
    }
  }

  private static List<String> messages(EventSource source) throws IOException {
    List<String> messages = new ArrayList<>();
    for (EventView event = source.next(); event != null; event = source.next()) {
      messages.add(event.text(Key.MESSAGE));
    }
    return messages;
  }

  private static List<String> read(Path file) throws IOException {
    try (EventSource source = new Inputs(List.of(file), Dialect.CURRENT).merged()) {
      return messages(source);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"C:\\work\\app.tlog", "app.tlog", "C:\\work"})
  void followsARotationOnWindows(String named) throws Exception {
    try (FileSystem windows = Jimfs.newFileSystem(Configuration.windows())) {
      Path file = windows.getPath("C:\\work\\app.tlog");
      Path rotated = file.resolveSibling("app.tlog.1");
      append(file, "first");
      Inputs inputs = new Inputs(List.of(windows.getPath(named)), Dialect.CURRENT);
      try (EventSource source = inputs.follow(new Progress(), true)) {
        assertThat(messages(source)).containsExactly("first");
        append(file, "before the rotation");
        Files.move(file, rotated);
        append(file, "after the rotation");
        source.awaitMore();
        assertThat(messages(source)).containsExactly("before the rotation", "after the rotation");
        append(rotated, "before the deletion");
        Files.delete(rotated);
        append(file, "last");
        source.awaitMore();
        assertThat(messages(source)).containsExactly("before the deletion", "last");
      }
      assertThat(inputs.wereWhole()).isTrue();
      assertThat(read(file)).containsExactly("after the rotation", "last");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.tlog", "a.tlog.ez"})
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void readsANamedPipe(String name) throws Exception {
    Path file = Cli.write(folder.resolve(name), log -> Cli.numbers(0, 5000).forEach(log::info));
    Path pipe = folder.resolve("pipe");
    Child.command("mkfifo", pipe).run();
    try (Child writer = Child.command("cp", file, pipe).start()) {
      assertThat(read(pipe)).isEqualTo(Cli.numbers(0, 5000));
      assertThat(writer.exitStatus()).isZero();
    }
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void readsStandardInputByItsDeviceName() throws Exception {
    Path file = Cli.write(folder.resolve("a.tlog.ez"), log -> log.info("piped"));
    try (Child cat = Cli.tlog("cat", "/dev/stdin", "--format=json").start()) {
      try (OutputStream pipe = cat.process().getOutputStream()) {
        Files.copy(file, pipe);
      }
      assertThat(cat.exitStatus()).isZero();
      assertThat(Cli.messages(cat.out())).containsExactly("piped");
    }
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void saysWhyAFileCannotBeOpened() throws IOException {
    Path missing = folder.resolve("missing");
    assertThatThrownBy(() -> read(missing)).hasMessage(missing + " (No such file or directory)");
    Path below = Files.createFile(folder.resolve("file")).resolve("below");
    // Newer JDKs report this as a missing file.
    assertThatThrownBy(() -> read(below))
        .extracting(Throwable::getMessage)
        .isIn(below + " (Not a directory)", below + " (No such file or directory)");
  }
}
