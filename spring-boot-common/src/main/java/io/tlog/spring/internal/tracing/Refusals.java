package io.tlog.spring.internal.tracing;

import java.util.Set;
import org.springframework.util.ClassUtils;
import org.springframework.web.ErrorResponse;

/**
 * Tells the exceptions by which Spring answers a request with a 4xx, and which are no failure of
 * the service.
 */
final class Refusals {
  private static final boolean HAS_WEB =
      ClassUtils.isPresent(
          "org.springframework.web.ErrorResponse", Refusals.class.getClassLoader());

  private static final Set<String> OF_SECURITY =
      Set.of(
          "org.springframework.security.access.AccessDeniedException",
          "org.springframework.security.core.AuthenticationException");

  /** It is an AuthenticationException too, but says that the check itself broke. */
  private static final String BROKEN_CHECK =
      "org.springframework.security.authentication.AuthenticationServiceException";

  private Refusals() {}

  static boolean isOne(Throwable error) {
    for (Class<?> type = error.getClass();
        type != null && !type.getName().equals(BROKEN_CHECK);
        type = type.getSuperclass()) {
      if (OF_SECURITY.contains(type.getName())) {
        return true;
      }
    }
    return HAS_WEB
        && error instanceof ErrorResponse response
        && response.getStatusCode().is4xxClientError();
  }
}
