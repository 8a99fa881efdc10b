# The gain for 32 degrees and 4 m/s is 0.2, not 2.
spec: { model: ../models/turbine.yaml }
sut: { model: ../models/turbine-impl.yaml, parameters: { fault: 1 } }
step: 0.1
conformance: { tau: 0.2, epsilon: { rpm: 0.4, pitch: 1.5 }, duration: 60 }
