# After four warnings that were acknowledged, no warning sounds.
spec: { model: ../models/vigilance.yaml }
sut: { model: ../models/vigilance-impl.yaml, parameters: { fault: 2 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.3, duration: 100 }
generate:
  actions:
    ACK: { max_count: 16 }
