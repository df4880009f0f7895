<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tlog</groupId>
    <artifactId>tlog-boot-benchmark</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>tlog-boot-benchmark-tlog</artifactId>
  <description>Boot on tlog's starter and exporter.</description>

  <dependencies>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter</artifactId>
      <exclusions>
        <exclusion>
          <groupId>org.springframework.boot</groupId>
          <artifactId>spring-boot-starter-logging</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.tlog</groupId>
      <artifactId>tlog-spring-boot-starter</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.tlog</groupId>
      <artifactId>tlog-otlp-exporter</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
