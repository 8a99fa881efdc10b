# Below 10 V, pinch protection ends 20 mm before the seal.
spec: { model: ../models/window.yaml }
sut: { model: ../models/window-impl.yaml, parameters: { fault: 1 } }
step: 0.05
conformance: { tau: 0.1, epsilon: 3, duration: 30 }
generate:
  actions:
    UP: { max_count: 12 }
