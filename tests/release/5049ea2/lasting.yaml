spec: { model: models/thermostat.yaml }
sut: { builtin: thermostat }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
search: { tests: 20, seed: 1, corpus: corpus, regressions: regressions }
