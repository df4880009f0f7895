import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;
import org.slf4j.MarkerFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;

/** The calls whose lines StructuredFormatsIT compares. */
public class Calls {
  public static void main(String[] arguments) {
    SpringApplication application = new SpringApplication(Calls.class);
    application.setWebApplicationType(WebApplicationType.NONE);
    application.run(arguments);
    Logger log = LoggerFactory.getLogger("shop.Orders");
    Marker marker = MarkerFactory.getMarker("security");
    marker.add(MarkerFactory.getMarker("audit"));
    Exception error = new IllegalStateException("outer\nline", new IOException("inner"));
    error.addSuppressed(new IllegalArgumentException("aside", new IOException()));

    log.trace("trace");
    log.debug("debug");
    log.info("took {} ms", 5);
    log.warn("");
    log.warn(" ");
    log.error("no message", new IllegalStateException());
    log.error("empty message", new IllegalStateException(""));
    log.error(" ", error);
    MDC.put("tenant", "acme");
    MDC.put("user.id", "7");
    MDC.put("_own", "underscore");
    log.info(marker, "marked");
    log.atError()
        .addMarker(marker)
        .addMarker(MarkerFactory.getMarker("billing"))
        .addKeyValue("count", 3)
        .addKeyValue("price", 1.5)
        .addKeyValue("paid", true)
        .addKeyValue("none", (Object) null)
        .addKeyValue("items", List.of("tea", "cups"))
        .addKeyValue("address", Map.of("city", "Oslo"))
        .setCause(error)
        .log("everything");
  }
}
