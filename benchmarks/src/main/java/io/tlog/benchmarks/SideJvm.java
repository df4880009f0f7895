package io.tlog.benchmarks;

import io.tlog.testing.Child;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;

/**
 * One side of a path in a JVM of its own, which is idle until it is asked for a round. They talk
 * over a socket, because the side's standard streams may be what is measured.
 */
final class SideJvm implements AutoCloseable {
  /** One side, ready to be measured. */
  interface Subject {
    /** Makes the calls, and returns when they have left the process. */
    void burst(int calls) throws Exception;

    /** Ends it, and returns how many calls arrived. */
    long arrived() throws Exception;
  }

  /**
   * What a call cost: CPU time of the process and of the calling thread, and bytes allocated. The
   * last is the part of the round during which the JIT compiler worked.
   */
  record Cost(double nanos, double callerNanos, double bytes, double compilerShare) {}

  private final Child child;
  private final Socket socket;

  SideJvm(ServicePath path, ServicePath.Side side, String classPath, String endpoint, Path folder)
      throws IOException {
    try (ServerSocket control = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      child =
          Child.java(
                  "-Xms1g",
                  "-Xmx1g",
                  "-XX:+AlwaysPreTouch",
                  "-cp",
                  classPath,
                  SideJvm.class.getName())
              .arguments(path, side, endpoint, folder, control.getLocalPort());
      if (path.forPeers == ServicePath.CONSOLE) {
        child.after("exec >/dev/null 2>&1");
      }
      (path == ServicePath.PIPE ? PipeSides.onPipe(child, folder) : child).start();
      control.setSoTimeout(60_000);
      socket = control.accept();
    }
  }

  /**
   * Runs it until the JIT compiler has been nearly idle for two seconds, or for twenty in all, and
   * returns the seconds.
   */
  int warmUp() throws IOException {
    int quiet = 0;
    int seconds = 0;
    for (; seconds < 20 && quiet < 2; seconds++) {
      quiet = round(Duration.ofSeconds(1)).compilerShare < 0.04 ? quiet + 1 : 0;
    }
    return seconds;
  }

  /** Has it make whole bursts of calls for at least this long. */
  Cost round(Duration least) throws IOException {
    try {
      new DataOutputStream(socket.getOutputStream()).writeLong(least.toNanos());
      DataInputStream in = new DataInputStream(socket.getInputStream());
      return new Cost(in.readDouble(), in.readDouble(), in.readDouble(), in.readDouble());
    } catch (IOException e) {
      throw new IOException("no answer from " + child, e);
    }
  }

  /** Ends it, and fails unless every call arrived. */
  void finish() throws IOException, InterruptedException {
    new DataOutputStream(socket.getOutputStream()).writeLong(0);
    if (child.exitStatus() != 0) {
      throw new IOException("a side failed: " + child);
    }
  }

  @Override
  public void close() throws IOException {
    child.close();
    socket.close();
  }

  public static void main(String[] arguments) throws Exception {
    ServicePath path = ServicePath.valueOf(arguments[0]);
    ServicePath.Side side = ServicePath.Side.valueOf(arguments[1]);
    Path folder = Path.of(arguments[3]);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    LongSupplier allocated =
        () -> LongStream.of(threads.getThreadAllocatedBytes(threads.getAllThreadIds())).sum();
    try (Socket control =
        new Socket(InetAddress.getLoopbackAddress(), Integer.parseInt(arguments[4]))) {
      control.setTcpNoDelay(true);
      Subject subject =
          path.exports()
              ? ExportSides.open(path, side, arguments[2], folder)
              : switch (path) {
                case BRIDGE -> new BridgeSides(side);
                case PATTERN, BESIDE, BESIDE_SPAN, BESIDE_OFF, BESIDE_HELD ->
                    new PatternSides(path, side, folder);
                case PIPE -> new PipeSides(side, folder);
                case SUPPRESSED -> new RepeatSides(side);
                default -> new LoggingSides(path, side, folder.resolve("service.json"));
              };
      DataInputStream in = new DataInputStream(control.getInputStream());
      DataOutputStream out = new DataOutputStream(control.getOutputStream());
      long total = 0;
      for (long least = in.readLong(); least > 0; least = in.readLong()) {
        long compiling = ManagementFactory.getCompilationMXBean().getTotalCompilationTime();
        long bytes = allocated.getAsLong();
        long caller = threads.getCurrentThreadCpuTime();
        long cpu = CpuProfiler.exactNanos();
        long calls = 0;
        for (long start = System.nanoTime(); System.nanoTime() - start < least; ) {
          subject.burst(path.calls);
          calls += path.calls;
        }
        cpu = CpuProfiler.exactNanos() - cpu;
        caller = threads.getCurrentThreadCpuTime() - caller;
        bytes = allocated.getAsLong() - bytes;
        for (long figure : new long[] {cpu, caller, bytes}) {
          out.writeDouble((double) figure / (double) calls);
        }
        compiling = ManagementFactory.getCompilationMXBean().getTotalCompilationTime() - compiling;
        out.writeDouble((double) compiling * 1e6 / (double) least);
        total += calls;
      }
      Work.check(total, subject.arrived());
    } catch (Throwable e) {
      e.printStackTrace();
      System.exit(1); // A peer's threads may keep the JVM alive.
    }
    System.exit(0);
  }
}
