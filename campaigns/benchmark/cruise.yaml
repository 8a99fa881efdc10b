# Cruise control with three gears.
spec: { model: models/cruise.yaml }
sut: { model: models/cruise.yaml }
step: 0.1
conformance: { tau: 0.3, epsilon: 0.5, duration: 30 }
generate:
  actions:
    BRAKE: { max_count: 2 }
