<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <!-- No parent, so that importing it sets the versions of tlog's modules and of nothing else. -->
  <groupId>io.tlog</groupId>
  <artifactId>tlog-bom</artifactId>
  <version>0.2.0</version>
  <packaging>pom</packaging>
  <description>One version for all of tlog's modules.</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.tlog</groupId>
        <artifactId>tlog-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tlog</groupId>
        <artifactId>tlog-otel-bridge</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tlog</groupId>
        <artifactId>tlog-otlp-exporter</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tlog</groupId>
        <artifactId>tlog-slf4j</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tlog</groupId>
        <artifactId>tlog-junit</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tlog</groupId>
        <artifactId>tlog-prometheus</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tlog</groupId>
        <artifactId>tlog-spring-boot-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tlog</groupId>
        <artifactId>tlog-logback</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tlog</groupId>
        <artifactId>tlog-spring-boot-starter-logback</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tlog</groupId>
        <artifactId>tlog-spring-boot-common</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>
</project>
