# Its drag in third gear is 3 % too high, which shows as a late shift.
spec: { model: ../models/cruise.yaml }
sut: { model: ../models/cruise.yaml, parameters: { top_drag: 0.000412 } }
step: 0.1
conformance: { tau: 0.3, epsilon: 0.5, duration: 30 }
generate:
  actions:
    BRAKE: { max_count: 2 }
