package io.tlog;

/** The Go tlog release that wrote a file. Nothing in a file tells them apart. */
public enum Dialect {
  /** Go tlog v0.26, and everything that this library writes. */
  CURRENT,
  /** Go tlog v0.25, whose negative integers are off by two. */
  GO_0_25,
  /** Go tlog v0.21, whose negative integers are off by one. */
  GO_0_21
}
