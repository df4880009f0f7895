package io.tlog.internal.text;

import java.util.LinkedHashMap;
import java.util.Map;

/** What becomes of a field whose name means something else to the receiver of a layout. */
enum ReservedName {
  /** The field gets an underscore at its end. */
  RENAMED,

  /** The receiver expects an object. An object keeps the name, and any other value is renamed. */
  FOR_OBJECTS,

  /**
   * The receiver skips the field and takes the line. So the key stays for other readers, and the
   * value is repeated under the name with an underscore.
   */
  REPEATED;

  /** The members of an Elasticsearch document that only Elasticsearch may set. */
  private static final String METADATA =
      """
      _id _index _source _type _routing _version _seq_no _primary_term _field_names _ignored
      _ignored_source _doc_count _tier _size _nested_path _feature _tsid _ts_routing_hash
      _data_stream_timestamp _index_mode _inference_fields""";

  /** The field sets at the top of ECS, and the inner objects that a log is likely to meet. */
  private static final String ECS_OBJECTS =
      """
      agent client cloud container data_stream destination device dll dns email entity faas file
      gen_ai group http labels network observer orchestrator organization package parent registry
      related rule server source threat tls transaction url user user_agent volume vulnerability
      http.request http.response log.origin log.origin.file process.thread service.node""";

  /** Graylog takes the first underscore off a key, and then skips or overwrites these. */
  private static final String GRAYLOG_OWNS =
      """
      host short_message streams _id _ttl _source _all _index _type _score gl2_message_id
      gl2_accounted_message_size gl2_original_timestamp gl2_processing_error
      gl2_processing_timestamp gl2_processing_duration_ms gl2_receive_timestamp gl2_remote_hostname
      gl2_remote_ip gl2_remote_port gl2_source_collector gl2_source_collector_input
      gl2_source_input gl2_source_node gl2_source_radio gl2_source_radio_input""";

  /** Returns the keys, as a line would have them, that are reserved though no column has them. */
  static Map<String, ReservedName> of(JsonLayout layout, boolean likeBoot) {
    Map<String, ReservedName> names = new LinkedHashMap<>();
    switch (layout) {
      case ECS -> {
        FOR_OBJECTS.add("", ECS_OBJECTS, names);
        RENAMED.add("", METADATA, names);
        // The columns are inside these, and an object could repeat one of them.
        RENAMED.add("", "ecs error event host log process service span trace", names);
      }
      case LOGSTASH -> RENAMED.add("", "@metadata", names);
      // The logging agent would take these for the entry's time.
      case GCP -> RENAMED.add("", "timestamp timestampSeconds timestampNanos", names);
      case GELF -> {
        RENAMED.add("_", METADATA, names); // Graylog stores its messages in such documents.
        REPEATED.add("_", GRAYLOG_OWNS, names);
        RENAMED.add("_", "id", names); // The format forbids it.
        // Graylog has these already, but Boot writes them all the same.
        (likeBoot ? REPEATED : RENAMED)
            .add("_", "message full_message source timestamp level", names);
      }
    }
    return names;
  }

  private void add(String prefix, String words, Map<String, ReservedName> names) {
    for (String word : words.split("\\s+", -1)) {
      names.put(prefix + word, this);
    }
  }
}
