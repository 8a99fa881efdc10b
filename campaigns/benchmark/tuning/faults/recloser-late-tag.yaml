# A tag that is set in the last 0.4 s of the second dead time is missed.
spec: { model: ../models/recloser.yaml }
sut: { model: ../models/recloser-impl.yaml, parameters: { fault: 1 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.1, duration: 60 }
generate:
  signals:
    current: { points: 14 }
