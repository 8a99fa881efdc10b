# The same against the paper's specification, whose choices must be searched.
spec: { model: ../../campaigns/models/thermostat.yaml }
sut: { model: ../../campaigns/models/thermostat-design.yaml }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
search: { strategy: random, seed: 1 }
