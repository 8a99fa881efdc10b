# Ten-room heating, model against model.
spec: { model: ../../campaigns/benchmark/models/rooms.yaml }
sut: { model: ../../campaigns/benchmark/models/rooms.yaml }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 24 }
generate:
  signals:
    u: { shape: hold, points: 4 }
search: { strategy: random, seed: 1 }
