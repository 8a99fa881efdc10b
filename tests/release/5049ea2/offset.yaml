spec: { model: models/ramp.yaml }
sut:
  model: models/ramp.yaml
  names: { y: { name: y, scale: 1, offset: 5 } }
step: 0.1
conformance: { tau: 0.15, epsilon: 0.25, duration: 1 }
search: { tests: 6, seed: 1 }
