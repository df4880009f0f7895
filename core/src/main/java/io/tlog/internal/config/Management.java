package io.tlog.internal.config;

import io.tlog.internal.filter.LevelRules;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.filter.Verbosity;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.Levels;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.DynamicMBean;
import javax.management.InvalidAttributeValueException;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanInfo;
import javax.management.MBeanOperationInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.ReflectionException;
import javax.management.openmbean.CompositeDataSupport;
import javax.management.openmbean.CompositeType;
import javax.management.openmbean.OpenDataException;
import javax.management.openmbean.OpenMBeanAttributeInfoSupport;
import javax.management.openmbean.OpenType;
import javax.management.openmbean.SimpleType;
import javax.management.openmbean.TabularData;
import javax.management.openmbean.TabularDataSupport;
import javax.management.openmbean.TabularType;
import org.jspecify.annotations.Nullable;

/**
 * The process's pipeline, over JMX.
 *
 * <p>It is a dynamic MBean because JMX cannot call an MXBean interface in a package that is not
 * exported. Its attributes have the open types that an MXBean would give them, so a client needs
 * none of our classes. To add an attribute, add a row in the constructor.
 */
final class Management implements DynamicMBean {
  private static final String FLUSH = "flush";

  /** One attribute. Only strings can be set, and a read-only attribute has no setter. */
  private record Row(
      String name,
      String description,
      OpenType<?> type,
      Supplier<Object> getter,
      @Nullable Consumer<String> setter) {}

  private final Pipeline pipeline;
  private final List<Row> rows;

  private Management(Pipeline pipeline) throws OpenDataException {
    this.pipeline = pipeline;
    TabularType counters = countersType();
    rows =
        List.of(
            new Row(
                "Levels",
                "The lowest level for each logger, as in info,com.shop=debug",
                SimpleType.STRING,
                () -> pipeline.levels.rules().toString(),
                rules -> pipeline.levels.setRules(LevelRules.parse(rules))),
            new Row(
                "Hold",
                "The logs that are held for traces that go wrong, as in debug,slow:2s",
                SimpleType.STRING,
                pipeline.hold::toString,
                pipeline.hold::set),
            new Row(
                "Repeats",
                "How many logs of one kind pass in a period, as in 100/1s",
                SimpleType.STRING,
                pipeline.repeats::toString,
                pipeline.repeats::set),
            new Row(
                "Verbosity",
                "The topics that are on",
                SimpleType.STRING,
                () -> pipeline.verbosity.toString(),
                rules -> pipeline.setVerbosity(Verbosity.parse(rules))),
            new Row(
                "Level",
                "The lowest level for loggers that Levels does not cover",
                SimpleType.STRING,
                () -> Levels.name(pipeline.levels.lowest()),
                level -> pipeline.levels.setLowest(Levels.parse(level))),
            new Row(
                "TagFilter",
                "The tags that are logged",
                SimpleType.STRING,
                () -> pipeline.tagFilter().toString(),
                filter -> pipeline.setTagFilter(TagFilter.parse(filter))),
            new Row(
                "Counters",
                "The totals of Tlog.counters()",
                counters,
                () -> table(counters, pipeline.counters()),
                null));
  }

  /** Returns what undoes the registration. */
  static Runnable register(Pipeline pipeline) {
    try {
      MBeanServer server = ManagementFactory.getPlatformMBeanServer();
      ObjectName free = new ObjectName("io.tlog:type=Tlog");
      // Each application in a container may have its own copy of the library.
      for (int copy = 2; server.isRegistered(free); copy++) {
        free = new ObjectName("io.tlog:type=Tlog,copy=" + copy);
      }
      ObjectName name = server.registerMBean(new Management(pipeline), free).getObjectName();
      return () -> {
        try {
          server.unregisterMBean(name);
        } catch (JMException e) {
          Notices.tell("cannot unregister " + name + ": " + Notices.describe(e));
        }
      };
    } catch (JMException | RuntimeException e) {
      Notices.tell("cannot register with JMX: " + Notices.describe(e));
      return () -> {};
    }
  }

  /** The type that an MXBean gives to a {@code Map<String, Long>}, down to its names. */
  private static TabularType countersType() throws OpenDataException {
    String name = "java.util.Map<java.lang.String, java.lang.Long>";
    String[] items = {"key", "value"};
    OpenType<?>[] types = {SimpleType.STRING, SimpleType.LONG};
    return new TabularType(
        name, name, new CompositeType(name, name, items, items, types), new String[] {"key"});
  }

  private static TabularData table(TabularType type, Map<String, Long> counters) {
    TabularData table = new TabularDataSupport(type);
    try {
      for (Map.Entry<String, Long> counter : counters.entrySet()) {
        table.put(
            new CompositeDataSupport(
                type.getRowType(), Map.of("key", counter.getKey(), "value", counter.getValue())));
      }
    } catch (OpenDataException e) {
      throw new IllegalStateException(e);
    }
    return table;
  }

  private Row row(String name) throws AttributeNotFoundException {
    return rows.stream()
        .filter(row -> row.name.equals(name))
        .findAny()
        .orElseThrow(() -> new AttributeNotFoundException("there is no attribute " + name));
  }

  @Override
  public Object getAttribute(String name) throws AttributeNotFoundException {
    return row(name).getter.get();
  }

  @Override
  public void setAttribute(Attribute attribute)
      throws AttributeNotFoundException, InvalidAttributeValueException {
    Consumer<String> setter = row(attribute.getName()).setter;
    if (setter == null) {
      throw new AttributeNotFoundException(attribute.getName() + " is read-only");
    }
    if (!(attribute.getValue() instanceof String value)) {
      throw new InvalidAttributeValueException(attribute.getName() + " must be a string");
    }
    setter.accept(value);
  }

  @Override
  public AttributeList getAttributes(String[] names) {
    AttributeList found = new AttributeList();
    for (String name : names) {
      try {
        found.add(new Attribute(name, getAttribute(name)));
      } catch (JMException | RuntimeException e) {
        // JMX reports a failure here by leaving the attribute out of the result.
      }
    }
    return found;
  }

  @Override
  public AttributeList setAttributes(AttributeList attributes) {
    AttributeList changed = new AttributeList();
    for (Attribute attribute : attributes.asList()) {
      try {
        setAttribute(attribute);
        changed.add(new Attribute(attribute.getName(), getAttribute(attribute.getName())));
      } catch (JMException | RuntimeException e) {
        // JMX reports a failure here by leaving the attribute out of the result.
      }
    }
    return changed;
  }

  @Override
  public Object invoke(
      String operation, Object @Nullable [] arguments, String @Nullable [] signature)
      throws ReflectionException {
    if (!FLUSH.equals(operation) || (arguments != null && arguments.length > 0)) {
      throw new ReflectionException(
          new NoSuchMethodException(operation), "the only operation is flush()");
    }
    return pipeline.flush(Waits.FLUSH_TIMEOUT);
  }

  @Override
  public MBeanInfo getMBeanInfo() {
    return new MBeanInfo(
        Management.class.getName(),
        "The filters and counters of tlog",
        rows.stream()
            .map(
                row ->
                    new OpenMBeanAttributeInfoSupport(
                        row.name, row.description, row.type, true, row.setter != null, false))
            .toArray(MBeanAttributeInfo[]::new),
        null,
        new MBeanOperationInfo[] {
          new MBeanOperationInfo(
              FLUSH, "Does what Tlog.flush() does", null, "boolean", MBeanOperationInfo.ACTION_INFO)
        },
        null);
  }
}
