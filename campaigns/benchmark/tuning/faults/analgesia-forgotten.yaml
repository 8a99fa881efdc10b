# After 40 minutes in alarm, the rest of an interrupted bolus is forgotten.
spec: { model: ../models/analgesia.yaml }
sut: { model: ../models/analgesia-impl.yaml, parameters: { fault: 3 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.05, duration: 80 }
generate:
  actions:
    DEMAND: { max_count: 16 }
