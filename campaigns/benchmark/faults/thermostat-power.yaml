# The heater is 0.5 % too weak, which shows as a late OFF.
spec: { model: ../../models/thermostat-design.yaml }
sut: { model: ../../models/thermostat-design.yaml, parameters: { power: 19.9 } }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
