# The transfer logic of an uninterruptible power supply.
spec: { model: models/ups.yaml }
sut: { model: models/ups-impl.yaml, parameters: { fault: 0 } }
step: 0.1
conformance: { tau: 0.2, epsilon: 0.5, duration: 60 }
generate:
  signals:
    mains: { points: 16 }
