# A flat battery does not shut it down while it waits to go back on line.
spec: { model: ../models/ups.yaml }
sut: { model: ../models/ups-impl.yaml, parameters: { fault: 2 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.5, duration: 60 }
generate:
  signals:
    mains: { points: 16 }
