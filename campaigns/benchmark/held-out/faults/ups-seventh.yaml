# From the seventh transfer on, it waits 0.5 s to go back, not 2 s.
spec: { model: ../models/ups.yaml }
sut: { model: ../models/ups-impl.yaml, parameters: { fault: 3 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.5, duration: 60 }
generate:
  signals:
    mains: { points: 16 }
