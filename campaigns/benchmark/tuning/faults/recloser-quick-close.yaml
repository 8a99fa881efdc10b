# CLOSE within 0.2 s of the third trip keeps the count of shots.
spec: { model: ../models/recloser.yaml }
sut: { model: ../models/recloser-impl.yaml, parameters: { fault: 4 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.1, duration: 60 }
generate:
  signals:
    current: { points: 14 }
