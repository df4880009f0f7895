package io.tlog.logback.internal;

/** Core finds this jar by this name, so it must stay. Loading it loads nothing of Logback's. */
final class JarMarker {
  private JarMarker() {}
}
