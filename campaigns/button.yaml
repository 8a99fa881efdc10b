# A click detector that calls a press long a little later is still within τ.
spec: { model: models/button.yaml }
sut:
  model: models/button.yaml
  parts: { clicks: { parameters: { long: 0.799 } } }
step: 0.01
conformance: { tau: 0.03, epsilon: 0, duration: 3 }
generate:
  signals:
    contact: { shape: hold, points: 12 }
search: { tests: 200, seed: 1 }
