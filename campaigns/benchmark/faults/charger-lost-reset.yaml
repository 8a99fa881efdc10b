# The timer is not reset when balancing is broken off.
spec: { model: ../models/charger.yaml }
sut: { model: ../models/charger.yaml, parameters: { forgets_timer: 1 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.01, duration: 40 }
generate:
  signals:
    current: { points: 12 }
