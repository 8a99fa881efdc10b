spec: { model: low-pass-model.yaml }
sut: { builtin: low-pass }
step: 0.01
conformance: { tau: 0.02, epsilon: 0.02, duration: 5 }
search: { tests: 200, seed: 1 }
