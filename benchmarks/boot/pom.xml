<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tlog</groupId>
    <artifactId>tlog-boot-applications</artifactId>
    <version>0.3.0</version>
    <relativePath>../../compat-tests/boot</relativePath>
  </parent>

  <artifactId>tlog-boot-benchmark</artifactId>
  <packaging>pom</packaging>
  <description>One application, as a fat jar for each side of BootTable.</description>

  <modules>
    <module>plain</module>
    <module>otel</module>
    <module>tlog</module>
  </modules>

  <properties>
    <sources>${maven.multiModuleProjectDirectory}/benchmarks/boot/src</sources>
    <left.out>**/AppenderInstaller.java</left.out>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-webmvc</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-actuator</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <excludes>
            <exclude>${left.out}</exclude>
          </excludes>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
