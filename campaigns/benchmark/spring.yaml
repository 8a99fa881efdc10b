# A mass on a spring.
spec: { model: models/spring.yaml }
sut: { model: models/spring.yaml }
step: 0.05
conformance: { tau: 0.1, epsilon: 0.5, duration: 20 }
generate:
  signals:
    force: { shape: hold, points: 18 }
