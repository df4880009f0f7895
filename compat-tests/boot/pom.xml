<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <!-- No parent, so that Boot's BOM alone chooses the versions, as it does for a user. -->
  <groupId>io.tlog</groupId>
  <artifactId>tlog-boot-applications</artifactId>
  <version>0.3.0</version>
  <packaging>pom</packaging>
  <description>Applications as fat jars, each with several sets of dependencies, for the tests of Spring Boot.</description>

  <modules>
    <module>shop-3-logback</module>
    <module>shop-4-logback</module>
    <module>shop-3</module>
    <module>relay-4</module>
    <module>relay-4-otel-starter</module>
    <module>relay-4-boot-otel</module>
    <module>relay-3-boot-otel</module>
    <module>shop-3-beside</module>
    <module>shop-4-beside</module>
    <module>relay-4-otel-starter-beside</module>
    <module>probe-3</module>
    <module>probe-4</module>
  </modules>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <maven.install.skip>true</maven.install.skip>
    <maven.test.skip>true</maven.test.skip>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <boot.version>4.2.0</boot.version>
    <shop>${maven.multiModuleProjectDirectory}/examples/spring-boot/src/main</shop>
    <relay>${maven.multiModuleProjectDirectory}/spring-boot/src/test/java/io/tlog/spring/relay</relay>
    <probe>${maven.multiModuleProjectDirectory}/compat-tests/boot/probe</probe>
    <sources>${shop}/java</sources>
    <resources>src/main/resources</resources>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-dependencies</artifactId>
        <version>${boot.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <finalName>app</finalName>
    <sourceDirectory>${sources}</sourceDirectory>
    <resources>
      <resource>
        <directory>${resources}</directory>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.5.1</version>
        <configuration>
          <!-- Or an earlier fat jar would stay, with the older tlog inside. -->
          <forceCreation>true</forceCreation>
        </configuration>
      </plugin>
      <plugin>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-maven-plugin</artifactId>
        <version>${boot.version}</version>
        <executions>
          <execution>
            <goals>
              <goal>repackage</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
