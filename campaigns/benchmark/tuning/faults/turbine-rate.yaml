# In a high wind at low load, the blades pitch back at a quarter of the rate.
spec: { model: ../models/turbine.yaml }
sut: { model: ../models/turbine-impl.yaml, parameters: { fault: 2 } }
step: 0.1
conformance: { tau: 0.2, epsilon: { rpm: 0.4, pitch: 1.5 }, duration: 60 }
