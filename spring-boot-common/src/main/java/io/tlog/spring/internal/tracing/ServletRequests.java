package io.tlog.spring.internal.tracing;

import io.micrometer.observation.Observation;
import io.tlog.internal.http.HttpConventions;
import io.tlog.internal.span.Frame;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Collections;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.observation.ServerRequestObservationContext;

/**
 * What only a servlet's request tells: its origin, and when the container has finished with it.
 *
 * <p>The container logs an uncaught exception after the request's observation has ended. So a
 * failed request's span is made current again, until the container reports the request's end.
 */
final class ServletRequests implements ServletRequestListener {
  /**
   * Marks a request whose end will be reported. That of a mock, or of the management port, is not.
   */
  private static final String WATCHED = ServletRequests.class.getName();

  static HttpConventions.@Nullable Received received(Observation.Context context) {
    HttpServletRequest request = requestOf(context);
    return request == null
        ? null
        : new HttpConventions.Received(
            name -> header(request, name),
            request.getScheme(),
            request.getRemoteAddr(),
            request.getRemotePort(),
            request.getProtocol());
  }

  private static @Nullable HttpServletRequest requestOf(Observation.Context context) {
    return context instanceof ServerRequestObservationContext servlet ? servlet.getCarrier() : null;
  }

  private static @Nullable String header(HttpServletRequest request, String name) {
    String first = request.getHeader(name);
    return first == null ? null : String.join(",", Collections.list(request.getHeaders(name)));
  }

  /** An asynchronous request may end on another thread, which could not close this one's scope. */
  static void keepCurrent(Observation.Context context, Frame span) {
    HttpServletRequest request = requestOf(context);
    if (request != null
        && request.getAttribute(WATCHED) != null
        && request.getDispatcherType() == DispatcherType.REQUEST
        && !request.isAsyncStarted()
        && ThreadScopes.innermost(owner -> owner == context || owner == ServletRequests.class)
            == null) {
      ThreadScopes.open(ServletRequests.class, span);
    }
  }

  @Override
  public void requestInitialized(ServletRequestEvent event) {
    ThreadScopes.close(ServletRequests.class); // No request may inherit the span of an earlier one.
    event.getServletRequest().setAttribute(WATCHED, true);
  }

  @Override
  public void requestDestroyed(ServletRequestEvent event) {
    ThreadScopes.close(ServletRequests.class);
  }
}
