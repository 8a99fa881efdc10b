# It bleeds twice as fast while balancing, which is rare.
spec: { model: ../models/charger.yaml }
sut: { model: ../models/charger.yaml, parameters: { bleed: 0.1 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.01, duration: 40 }
generate:
  signals:
    current: { points: 12 }
