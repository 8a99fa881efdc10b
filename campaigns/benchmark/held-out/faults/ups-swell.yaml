# A swell in the first 0.6 s back on line is missed.
spec: { model: ../models/ups.yaml }
sut: { model: ../models/ups-impl.yaml, parameters: { fault: 1 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.5, duration: 60 }
generate:
  signals:
    mains: { points: 16 }
