spec: { model: models/thermostat-design.yaml }
sut: { builtin: thermostat }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
