# From the fifth loss of flame on, the purge takes 1 s.
spec: { model: ../models/burner.yaml }
sut: { model: ../models/burner-impl.yaml, parameters: { fault: 3 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.04, duration: 80 }
generate:
  signals:
    flame: { points: 16 }
