# It has an end stop that only resonance reaches.
spec: { model: ../models/spring.yaml }
sut: { model: ../models/spring.yaml, parameters: { stop: 19 } }
step: 0.05
conformance: { tau: 0.1, epsilon: 0.5, duration: 20 }
generate:
  signals:
    force: { shape: hold, points: 18 }
