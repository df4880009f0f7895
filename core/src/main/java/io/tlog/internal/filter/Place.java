package io.tlog.internal.filter;

import io.tlog.internal.encode.CallSites;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;

/** Where a call is made: its outermost class, and the methods and file that it counts as in. */
record Place(String className, List<String> methods, String file) {
  static final Place UNKNOWN = new Place("", List.of(), "");

  static Place of(StackWalker.StackFrame frame) {
    List<String> methods = new ArrayList<>();
    methods.add(outsideLambda(frame.getMethodName()));
    for (Class<?> type = frame.getDeclaringClass(); type != null; type = type.getEnclosingClass()) {
      Method enclosing = type.getEnclosingMethod();
      if (enclosing != null) {
        methods.add(outsideLambda(enclosing.getName()));
      }
    }
    return new Place(frame.getClassName(), methods, CallSites.toCaller(frame).file());
  }

  /** javac names the body of a lambda {@code lambda$method$0}. */
  private static String outsideLambda(String method) {
    int end = method.lastIndexOf('$');
    return method.startsWith("lambda$") && end > 7 ? method.substring(7, end) : method;
  }
}
