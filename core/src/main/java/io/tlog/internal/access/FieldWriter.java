package io.tlog.internal.access;

import io.tlog.Caller;
import io.tlog.internal.encode.CallSites;
import io.tlog.internal.encode.Encoder;
import io.tlog.internal.wire.CborWriter;

/** The encoder of Java values, for a module that makes events of its own. */
public class FieldWriter extends Encoder {
  /** Writes a caller's untagged map. */
  public static void caller(Caller caller, CborWriter out) {
    CallSites.write(caller, out);
  }
}
