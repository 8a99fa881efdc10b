spec: { model: models/ramp.yaml }
sut: { model: models/ramp.yaml }
step: 0.1
conformance: { relation: hioco, duration: 1 }
