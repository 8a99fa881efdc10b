# Going back on line while hot clears the thermal memory.
spec: { model: ../models/ups.yaml }
sut: { model: ../models/ups-impl.yaml, parameters: { fault: 4 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.5, duration: 60 }
generate:
  signals:
    mains: { points: 16 }
