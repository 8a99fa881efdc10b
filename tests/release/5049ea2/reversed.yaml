spec: { model: models/ramp.yaml }
sut: { model: models/ramp.yaml, choices: latest }
step: 0.1
conformance: { tau: 0.15, epsilon: 0.25, duration: 1, between: none, direction: spec-in-sut }
