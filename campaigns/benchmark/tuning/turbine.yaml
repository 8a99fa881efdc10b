# The pitch control of a wind turbine.
spec: { model: models/turbine.yaml }
sut: { model: models/turbine-impl.yaml, parameters: { fault: 0 } }
step: 0.1
conformance: { tau: 0.2, epsilon: { rpm: 0.4, pitch: 1.5 }, duration: 60 }
