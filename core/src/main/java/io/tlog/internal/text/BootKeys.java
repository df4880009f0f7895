package io.tlog.internal.text;

import io.tlog.internal.text.JsonLayout.Column;
import io.tlog.internal.text.JsonLayout.Part;
import io.tlog.internal.wire.Key;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Where Spring Boot's formats differ from the layouts of the same names. Its keys are added, and
 * its value wins where both have a key.
 *
 * @param pid the process's id, or -1 for none
 * @param version the service's version in GELF, or ""
 * @param bareLabels the labels that GELF also has without an underscore in front
 */
public record BootKeys(long pid, String version, List<String> bareLabels) {
  List<Column> columns(JsonLayout layout) {
    Map<String, Column> columns = new LinkedHashMap<>();
    layout.columns.forEach(column -> columns.put(column.name(), column));
    differences(layout).forEach(column -> columns.put(column.name(), column));
    for (String label : layout.flat ? bareLabels : List.<String>of()) {
      // One that has an underscore of its own is repeated like any such field.
      if (!label.startsWith("_")) {
        columns.putIfAbsent(label, JsonLayout.of(label, Part.LABEL_AGAIN, label));
      }
    }
    return List.copyOf(columns.values());
  }

  private List<Column> differences(JsonLayout layout) {
    List<Column> columns = new ArrayList<>();
    switch (layout) {
      case ECS -> {
        columns.add(JsonLayout.of("@timestamp", Part.TIME));
        columns.add(JsonLayout.of("ecs.version", Part.CONSTANT, "8.11"));
        addPid("process.pid", columns);
        columns.add(JsonLayout.of("tags", Part.SORTED_TAGS));
        columns.add(JsonLayout.of("error.message", Part.ERROR_MESSAGE_OR_NULL));
      }
      case LOGSTASH -> columns.add(JsonLayout.of("@timestamp", Part.LOCAL_TIME));
      case GELF -> {
        columns.add(JsonLayout.of("short_message", Part.MESSAGE, "(blank)"));
        addPid("_process_pid", columns);
        columns.add(JsonLayout.copy("_process_thread_name", Key.THREAD));
        if (!version.isEmpty()) {
          columns.add(JsonLayout.of("_service_version", Part.TEXT, version));
        }
        columns.add(JsonLayout.copy("_log_logger", Key.LOGGER));
        columns.add(JsonLayout.of("_error_message", Part.ERROR_MESSAGE_OR_NULL));
        columns.add(JsonLayout.of("_error_stack_trace", Part.STACK_TRACE));
      }
      case GCP -> {}
    }
    return columns;
  }

  private void addPid(String name, List<Column> columns) {
    if (pid >= 0) {
      columns.add(JsonLayout.of(name, Part.NUMBER, Long.toString(pid)));
    }
  }
}
