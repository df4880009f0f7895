package ch.qos.logback.core.status;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.NullMarked;

/**
 * Lets logstash's {@code kv()} load after Logback has left the class path.
 *
 * <p>To verify {@code StructuredArguments}, the JVM loads one interface of Logback's, though
 * nothing uses it. The starter cannot bring {@code logback-core} for that: OpenTelemetry's starter
 * takes that jar for all of Logback, and then fails to start. Nor can it ship the interface, which
 * would shadow the real one. So the SLF4J provider initialises this class only if the real one is
 * missing, and it defines an empty one. A class can do that only in its own package, which is why
 * this one is here.
 */
@NullMarked
final class TlogStandIn {
  private static final int JAVA_8 = 52;
  private static final int UTF8_CONSTANT = 1;
  private static final int CLASS_CONSTANT = 7;

  static {
    try {
      MethodHandles.lookup().defineClass(emptyInterface("ch/qos/logback/core/status/Status"));
    } catch (IOException | IllegalAccessException e) {
      throw new LinkageError("cannot define Logback's Status", e);
    }
  }

  private TlogStandIn() {}

  private static byte[] emptyInterface(String name) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream file = new DataOutputStream(bytes);
    file.writeInt(0xCAFEBABE);
    file.writeInt(JAVA_8);
    file.writeShort(
        5); // Constants 1 to 4 follow: a name and a class, for it and for its superclass.
    int constant = 1;
    for (String type : List.of(name, "java/lang/Object")) {
      file.writeByte(UTF8_CONSTANT);
      file.writeUTF(type);
      file.writeByte(CLASS_CONSTANT);
      file.writeShort(constant);
      constant += 2;
    }
    file.writeShort(Modifier.PUBLIC | Modifier.INTERFACE | Modifier.ABSTRACT);
    file.writeShort(2);
    file.writeShort(4);
    file.writeLong(0); // It has no interfaces, fields, methods or attributes.
    return bytes.toByteArray();
  }
}
