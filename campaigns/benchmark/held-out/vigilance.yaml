# A train's vigilance device and speed supervision.
spec: { model: models/vigilance.yaml }
sut: { model: models/vigilance-impl.yaml, parameters: { fault: 0 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.3, duration: 100 }
generate:
  actions:
    ACK: { max_count: 16 }
