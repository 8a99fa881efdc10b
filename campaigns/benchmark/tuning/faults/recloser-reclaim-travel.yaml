# Giving two shots back during an overload also clears the relay's travel.
spec: { model: ../models/recloser.yaml }
sut: { model: ../models/recloser-impl.yaml, parameters: { fault: 3 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.1, duration: 60 }
generate:
  signals:
    current: { points: 14 }
