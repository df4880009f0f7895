package io.tlog.internal.filter;

/** Whether a rule or a filter selects a call. */
enum Answer {
  YES,
  NO,
  DEPENDS_ON_CALLER;

  static Answer of(boolean yes) {
    return yes ? YES : NO;
  }
}
