spec: { model: models/thermostat.yaml }
sut: { builtin: thermostat-faulty }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
search: { tests: 4, seed: 1, regressions: regressions }
