package io.tlog.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.tlog.Sink;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.io.BufferedWriter;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/**
 * The page as a file, with its rows inside it. It is written under another name and moved into
 * place once it is whole, so a run that fails leaves an earlier report as it was.
 */
public final class Report implements Sink {
  private final Path file;
  private final Path draft;
  private final Writer out;
  private final Page page = Page.load(false);
  private final Rows rows;
  private final EventView view = new EventView();

  public Report(Path named) throws IOException {
    file = Files.exists(named) ? named.toRealPath() : named;
    draft = file.resolveSibling("." + file.getFileName() + "." + ProcessHandle.current().pid());
    if (!Files.isDirectory(requireNonNull(file.toAbsolutePath().getParent()))
        || Files.isDirectory(file)) {
      throw new IOException(
          named + (Files.isDirectory(file) ? " (Is a directory)" : " (No such file or directory)"));
    }
    out = new BufferedWriter(new OutputStreamWriter(new FileOutputStream(draft.toFile()), UTF_8));
    if (Files.exists(file)
        && file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(file));
    }
    draft.toFile().deleteOnExit();
    out.write(page.beforeRows());
    rows = new Rows(Integer.MAX_VALUE, out::write);
  }

  @Override
  public synchronized void write(byte[] event, int offset, int length) throws IOException {
    rows.add(view.parse(event, offset));
  }

  /** Takes a metric's event from before the time range, which gets no row. */
  public synchronized void addEarlier(EventView metric) {
    rows.addEarlier(metric);
  }

  /** Puts the report in place. One of damaged input replaces no other, but goes beside it. */
  public synchronized void publish(boolean inputWasWhole) throws IOException {
    rows.end();
    out.write(page.afterRows());
    out.close();
    Path target = file;
    if (!inputWasWhole && Files.exists(file)) {
      target =
          file.resolveSibling(
              String.valueOf(file.getFileName()).replaceFirst("(\\.[^.]*)?$", ".partial$1"));
      Notices.tell(file + " is left as it was; the report of what could be read is " + target);
    }
    Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public synchronized void close() throws IOException {
    try {
      out.close();
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
