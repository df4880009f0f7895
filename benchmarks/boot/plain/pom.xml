<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tlog</groupId>
    <artifactId>tlog-boot-benchmark</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>tlog-boot-benchmark-plain</artifactId>
  <description>Boot on Logback, with no tracing.</description>
</project>
