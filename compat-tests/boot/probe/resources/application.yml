spring.application.name: probe
spring.reactor.context-propagation: auto
spring.security.user.password: tea
management.endpoints.web.exposure.include: loggers, metrics, refresh
management.otlp.metrics.export.enabled: false
