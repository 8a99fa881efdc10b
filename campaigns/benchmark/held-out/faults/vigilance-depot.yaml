# After 40 s at a standstill under the penalty brake, the speed limit is 3 m/s higher.
spec: { model: ../models/vigilance.yaml }
sut: { model: ../models/vigilance-impl.yaml, parameters: { fault: 4 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.3, duration: 100 }
generate:
  actions:
    ACK: { max_count: 16 }
