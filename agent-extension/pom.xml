<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tlog</groupId>
    <artifactId>tlog-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>tlog-agent-extension</artifactId>
  <name>tlog-agent-extension</name>
  <description>One jar that makes tlog an exporter of the OpenTelemetry Java agent.</description>

  <dependencies>
    <dependency>
      <groupId>io.tlog</groupId>
      <artifactId>tlog-otlp-exporter</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <finalName>tlog-agent-extension</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <artifactSet>
                <excludes>
                  <!-- The agent brings its own. -->
                  <exclude>io.opentelemetry:*</exclude>
                </excludes>
              </artifactSet>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
