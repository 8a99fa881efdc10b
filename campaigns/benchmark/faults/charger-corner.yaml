# It leaks when it is both nearly empty and hot.
spec: { model: ../models/charger.yaml }
sut: { model: ../models/charger.yaml, parameters: { dead_zone: 1 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.01, duration: 40 }
generate:
  signals:
    current: { points: 12 }
