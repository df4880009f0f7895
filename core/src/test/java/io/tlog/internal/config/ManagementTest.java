package io.tlog.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.internal.seam.Pipelines;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.InvalidAttributeValueException;
import javax.management.JMX;
import javax.management.MBeanInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.ReflectionException;
import javax.management.RuntimeMBeanException;
import javax.management.StandardMBean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The bean is compared with what JMX makes of an MXBean interface, which a client may have. */
class ManagementTest {
  public interface ClientMXBean {
    String getVerbosity();

    void setVerbosity(String rules);

    String getLevel();

    void setLevel(String level);

    String getTagFilter();

    void setTagFilter(String filter);

    Map<String, Long> getCounters();

    boolean flush();
  }

  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final RootLogger logger = Tlog.builder().sink((event, offset, length) -> {}).build();
  private Runnable unregister;
  private ObjectName name;
  private ClientMXBean client;

  @BeforeEach
  void register() throws Exception {
    // The process's own bean may appear at any time, so ours is told apart by its verbosity.
    logger.setVerbosity("managed");
    unregister = Management.register(Pipelines.of(logger));
    for (ObjectName found : server.queryNames(new ObjectName("io.tlog:*"), null)) {
      if (server.getAttribute(found, "Verbosity").equals("managed")) {
        name = found;
      }
    }
    client = JMX.newMXBeanProxy(server, name, ClientMXBean.class);
  }

  @AfterEach
  void close() {
    unregister.run();
    logger.close();
  }

  private static List<String> attributes(MBeanInfo info) {
    return Stream.of(info.getAttributes())
        .map(
            each ->
                each.getName()
                    + each.getType()
                    + each.isWritable()
                    + each.getDescriptor().getFieldValue("openType"))
        .toList();
  }

  @Test
  void attributesHaveTheTypesOfAnMxBean() throws Exception {
    MBeanInfo expected = new StandardMBean(client, ClientMXBean.class, true).getMBeanInfo();
    assertThat(attributes(server.getMBeanInfo(name))).containsAll(attributes(expected));
  }

  @Test
  void proxyReadsAndWrites() {
    client.setLevel("warn");
    client.setTagFilter("audit");
    client.setVerbosity("sql");
    assertThat(List.of(client.getLevel(), client.getTagFilter(), client.getVerbosity()))
        .containsExactly("warn", "audit", "sql");
    assertThat(client.getCounters()).containsEntry("dropped", 0L).isEqualTo(logger.counters());
    assertThat(client.flush()).isTrue();
  }

  @Test
  void mistakesAreRejectedAndChangeNothing() {
    client.setLevel("warn");
    assertThatThrownBy(() -> server.setAttribute(name, new Attribute("Level", "loud")))
        .isInstanceOf(RuntimeMBeanException.class)
        .hasCauseInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> server.setAttribute(name, new Attribute("Level", 3)))
        .isInstanceOf(InvalidAttributeValueException.class);
    assertThatThrownBy(() -> server.setAttribute(name, new Attribute("Counters", "")))
        .isInstanceOf(AttributeNotFoundException.class);
    assertThatThrownBy(() -> server.invoke(name, "close", null, null))
        .isInstanceOf(ReflectionException.class);
    assertThat(client.getLevel()).isEqualTo("warn");
  }

  @Test
  void bulkCallsLeaveOutWhatFails() throws Exception {
    Attribute good = new Attribute("Verbosity", "sql");
    assertThat(
            server.setAttributes(
                name, new AttributeList(List.of(new Attribute("Level", "loud"), good))))
        .containsExactly(good);
    assertThat(server.getAttributes(name, new String[] {"Missing", "Verbosity"}))
        .containsExactly(good);
  }
}
