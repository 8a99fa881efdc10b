# It trips on a high load two steps early.
spec: { model: ../models/watchdog.yaml }
sut: { model: ../models/watchdog.yaml, parameters: { patience: 1.485 } }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
generate:
  actions:
    START: { max_count: 3 }
    ACK: { max_count: 3 }
