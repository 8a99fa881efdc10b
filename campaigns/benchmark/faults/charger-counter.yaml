# After it has been full four times, it no longer discharges.
spec: { model: ../models/charger.yaml }
sut: { model: ../models/charger.yaml, parameters: { most_cycles: 4 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.01, duration: 40 }
generate:
  signals:
    current: { points: 12 }
