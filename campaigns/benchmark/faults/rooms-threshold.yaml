# One room fetches a heater 0.01 degrees sooner.
spec: { model: ../models/rooms.yaml }
sut: { model: ../models/rooms.yaml, parameters: { get5: 15.01 } }
step: 0.05
conformance: { tau: 0.25, epsilon: 1, duration: 24 }
generate:
  signals:
    u: { points: 4 }
