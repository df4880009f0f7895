package io.tlog.spring.internal.settings;

/** Core finds this jar by this name, so it must stay. Loading it loads nothing of Spring's. */
final class Marker {
  private Marker() {}
}
