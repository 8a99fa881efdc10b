# RESET within 0.3 s of LOCKOUT gives only one try.
spec: { model: ../models/burner.yaml }
sut: { model: ../models/burner-impl.yaml, parameters: { fault: 4 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.04, duration: 80 }
generate:
  signals:
    flame: { points: 16 }
