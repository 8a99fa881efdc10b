spec: { model: models/latch.yaml }
sut:
  model: models/wire.yaml
  names:
    idle: zero
    START: { set: enabled, to: 1 }
    STARTED: { rising: level, level: 0.5 }
step: 0.05
conformance: { tau: 0.2, epsilon: 0.1, duration: 1 }
