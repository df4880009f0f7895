<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tlog</groupId>
    <artifactId>tlog-boot-benchmark</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>tlog-boot-benchmark-otel</artifactId>
  <description>Boot on Logback, with its OpenTelemetry starter and OpenTelemetry's appender.</description>

  <properties>
    <left.out>nothing</left.out>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-opentelemetry</artifactId>
    </dependency>
    <dependency>
      <groupId>io.opentelemetry.instrumentation</groupId>
      <artifactId>opentelemetry-logback-appender-1.0</artifactId>
      <version>2.34.0-alpha</version>
    </dependency>
  </dependencies>
</project>
