spec: { model: models/ramp.yaml }
sut:
  command: [python3, systems/ramp.py]
  timeout: 30s
step: 0.1
conformance: { tau: 0.15, epsilon: 0.25, duration: 1 }
search: { tests: 6, seed: 1 }
