# A panel that never opens.
spec: { model: models/panel.yaml }
sut: { model: models/panel.yaml }
step: 0.05
conformance: { tau: 0.1, epsilon: 0.1, duration: 10 }
