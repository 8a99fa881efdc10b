# Its gain ripples. Nearly all 40 values must be at the right end of their range.
spec: { model: ../models/dosing.yaml }
sut: { model: ../models/dosing.yaml, parameters: { ripple: 0.138 } }
step: 0.25
conformance: { tau: 0, epsilon: 1, duration: 40 }
generate:
  signals:
    flow: { shape: hold, points: 40 }
