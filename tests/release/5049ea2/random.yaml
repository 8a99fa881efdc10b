spec: { model: models/thermostat.yaml }
sut: { model: models/thermostat.yaml, choices: random }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10, relation: hconf, norm: euclidean, between: hold, actions: any }
