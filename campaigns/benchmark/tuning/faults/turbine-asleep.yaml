# After 50 s feathered, the first RESTART only wakes the controller.
spec: { model: ../models/turbine.yaml }
sut: { model: ../models/turbine-impl.yaml, parameters: { fault: 3 } }
step: 0.1
conformance: { tau: 0.2, epsilon: { rpm: 0.4, pitch: 1.5 }, duration: 60 }
