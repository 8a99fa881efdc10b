# The shots are given back only four times.
spec: { model: ../models/recloser.yaml }
sut: { model: ../models/recloser-impl.yaml, parameters: { fault: 2 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.1, duration: 60 }
generate:
  signals:
    current: { points: 14 }
