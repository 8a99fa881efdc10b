# A battery charger with a rare mode.
spec: { model: models/charger.yaml }
sut: { model: models/charger.yaml }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.01, duration: 40 }
generate:
  signals:
    current: { points: 12 }
