# The end of a bolus also clears the occlusion timer.
spec: { model: ../models/analgesia.yaml }
sut: { model: ../models/analgesia-impl.yaml, parameters: { fault: 2 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.05, duration: 80 }
generate:
  actions:
    DEMAND: { max_count: 16 }
