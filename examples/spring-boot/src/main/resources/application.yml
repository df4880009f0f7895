spring:
  application:
    name: shop
logging:
  level:
    sql: debug
management:
  endpoints:
    web:
      exposure:
        include: health, loggers, logfile
jdbc:
  includes: query
tlog:
  skip: url.path=/actuator/*
---
# With --spring.profiles.active=jaeger, traces and their logs also go to a Jaeger on this machine.
spring:
  config:
    activate:
      on-profile: jaeger
tlog:
  output:
    - stdout?only=logs
    - otlp
otel:
  exporter:
    otlp:
      endpoint: http://localhost:4317
