# A dosing pump with 40 input values.
spec: { model: models/dosing.yaml }
sut: { model: models/dosing.yaml }
step: 0.25
conformance: { tau: 0, epsilon: 1, duration: 40 }
generate:
  signals:
    flow: { shape: hold, points: 40 }
