# A debouncer that believes the first sample. It fails only if the contact bounces.
spec: { model: models/button.yaml }
sut:
  model: models/button.yaml
  parts: { debouncer: { parameters: { samples: 1 } } }
step: 0.01
conformance: { tau: 0.03, epsilon: 0, duration: 3 }
generate:
  signals:
    contact: { shape: hold, points: 12 }
search: { tests: 200, seed: 1 }
