# Ten rooms that share four heaters.
spec: { model: models/rooms.yaml }
sut: { model: models/rooms.yaml }
step: 0.05
conformance: { tau: 0.25, epsilon: 1, duration: 24 }
generate:
  signals:
    u: { points: 4 }
