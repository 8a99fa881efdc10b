# STOP in the first 0.15 s after PINCH halts the reversal.
spec: { model: ../models/window.yaml }
sut: { model: ../models/window-impl.yaml, parameters: { fault: 2 } }
step: 0.05
conformance: { tau: 0.1, epsilon: 3, duration: 30 }
generate:
  actions:
    UP: { max_count: 12 }
