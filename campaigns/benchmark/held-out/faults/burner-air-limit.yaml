# After 45 s of firing, the gas is no longer limited by the air.
spec: { model: ../models/burner.yaml }
sut: { model: ../models/burner-impl.yaml, parameters: { fault: 1 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.04, duration: 80 }
generate:
  signals:
    flame: { points: 16 }
