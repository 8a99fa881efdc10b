spec: { model: models/thermostat.yaml }
sut: { model: models/thermostat-design.yaml }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
