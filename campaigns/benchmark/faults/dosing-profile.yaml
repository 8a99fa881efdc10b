# It overdoses near one profile of 40 values, none at an end of its range.
spec: { model: ../models/dosing.yaml }
sut: { model: ../models/dosing.yaml, parameters: { resonance: 1.1 } }
step: 0.25
conformance: { tau: 0, epsilon: 1, duration: 40 }
generate:
  signals:
    flow: { shape: hold, points: 40 }
