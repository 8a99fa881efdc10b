# The design of the paper's thermostat.
spec: { model: ../models/thermostat-design.yaml }
sut: { model: ../models/thermostat-design.yaml }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
