package io.tlog.cli.otlp;

import static java.util.Objects.requireNonNullElseGet;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * OTLP/JSON. It differs from protobuf's own JSON, whose library cannot be told that ids are hex.
 */
public final class OtlpJson {
  /** Go tlog leaves control characters in its strings. */
  public static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Limits.READ_DEPTH + 1)
                  .maxStringLength(64 << 20)
                  .build())
          .build();

  private OtlpJson() {}

  /** Reads the object at which the parser stands. Unknown members are passed over. */
  public static Message read(JsonParser json, Signal signal) throws IOException {
    return message(json, signal.request().newBuilderForType());
  }

  /** Reads the array at which the parser stands, as the resources of a request. */
  public static Message readResources(JsonParser json, Signal signal) throws IOException {
    Message.Builder request = signal.request().newBuilderForType();
    FieldDescriptor resources = request.getDescriptorForType().findFieldByNumber(1);
    while (json.nextToken() != JsonToken.END_ARRAY) {
      request.addRepeatedField(resources, value(json, request, resources));
    }
    return request.build();
  }

  private static Message message(JsonParser json, Message.Builder message) throws IOException {
    if (json.currentToken() != JsonToken.START_OBJECT) {
      throw new JsonParseException(
          json, message.getDescriptorForType().getName() + " must be an object");
    }
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      FieldDescriptor field = field(message, name);
      if (json.nextToken() == JsonToken.VALUE_NULL || field == null) {
        json.skipChildren();
      } else if (!field.isRepeated()) {
        message.setField(field, value(json, message, field));
      } else if (json.currentToken() != JsonToken.START_ARRAY) {
        throw new JsonParseException(json, name + " must be an array");
      } else {
        while (json.nextToken() != JsonToken.END_ARRAY) {
          message.addRepeatedField(field, value(json, message, field));
        }
      }
    }
    return message.build();
  }

  private static @Nullable FieldDescriptor field(Message.Builder message, String name) {
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (field.getJsonName().equals(name) || field.getName().equals(name)) {
        return field;
      }
    }
    return null;
  }

  private static Object value(JsonParser json, Message.Builder parent, FieldDescriptor field)
      throws IOException {
    if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
      return message(json, parent.newBuilderForField(field));
    }
    if (json.currentToken() == null || !json.currentToken().isScalarValue()) {
      throw new JsonParseException(json, field.getJsonName() + " must be a single value");
    }
    String text = json.getText();
    try {
      return switch (field.getJavaType()) {
        case INT -> (Object) (int) integer(text, 32, field);
        case LONG -> (Object) integer(text, 64, field);
        case DOUBLE -> (Object) Double.parseDouble(text);
        case BOOLEAN -> Text.oneOf(text, "true", "false").equals("true");
        case BYTE_STRING ->
            ByteString.copyFrom(
                isId(field) && !isBase64Id(text)
                    ? HexFormat.of().parseHex(text)
                    : Base64.getDecoder().decode(text.replace('-', '+').replace('_', '/')));
        case ENUM ->
            requireNonNullElseGet(
                field.getEnumType().findValueByName(text),
                () ->
                    field
                        .getEnumType()
                        .findValueByNumberCreatingIfUnknown((int) integer(text, 32, field)));
        default -> text;
      };
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new JsonParseException(
          json,
          Text.quote(text)
              + " is not a valid value for "
              + field.getJsonName()
              + (isId(field) ? ", which is hex" : ""),
          e);
    }
  }

  private static long integer(String text, int bits, FieldDescriptor field) {
    if (!text.matches("-?\\d{1,20}(\\.\\d{1,30})?([eE]\\+?\\d{1,2})?")) {
      throw new NumberFormatException();
    }
    BigInteger number = new BigDecimal(text).toBigIntegerExact();
    if (isUnsigned(field)
        ? number.signum() < 0 || number.bitLength() > bits
        : number.bitLength() >= bits) {
      throw new NumberFormatException();
    }
    return number.longValue();
  }

  private static boolean isUnsigned(FieldDescriptor field) {
    return field.getType().name().startsWith("UINT") || field.getType().name().startsWith("FIXED");
  }

  /** Tempo answers with protobuf's own JSON. An id's padding tells it from hex. */
  private static boolean isBase64Id(String text) {
    return text.endsWith("=") && (text.length() == 12 || text.length() == 24);
  }

  private static boolean isId(FieldDescriptor field) {
    return field.getName().endsWith("trace_id") || field.getName().endsWith("span_id");
  }

  /** One line. */
  public static byte[] write(Message message) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    try (JsonGenerator json = JSON.createGenerator(line)) {
      writeMessage(message, json);
    }
    line.write('\n');
    return line.toByteArray();
  }

  private static void writeMessage(Message message, JsonGenerator json) throws IOException {
    json.writeStartObject();
    for (Map.Entry<FieldDescriptor, Object> field : message.getAllFields().entrySet()) {
      json.writeFieldName(field.getKey().getJsonName());
      writeValue(field.getKey(), field.getValue(), json);
    }
    json.writeEndObject();
  }

  private static void writeValue(FieldDescriptor field, Object value, JsonGenerator json)
      throws IOException {
    if (value instanceof List<?> list) {
      json.writeStartArray();
      for (Object element : list) {
        writeValue(field, element, json);
      }
      json.writeEndArray();
    } else if (value instanceof Message message) {
      writeMessage(message, json);
    } else if (value instanceof ByteString bytes) {
      json.writeString(
          isId(field)
              ? HexFormat.of().formatHex(bytes.toByteArray())
              : Base64.getEncoder().encodeToString(bytes.toByteArray()));
    } else if (value instanceof Descriptors.EnumValueDescriptor constant) {
      json.writeNumber(constant.getNumber());
    } else if (value instanceof Long number) {
      json.writeString(isUnsigned(field) ? Long.toUnsignedString(number) : number.toString());
    } else if (value instanceof Integer number && isUnsigned(field)) {
      json.writeNumber(Integer.toUnsignedLong(number));
    } else {
      json.writeObject(value);
    }
  }
}
