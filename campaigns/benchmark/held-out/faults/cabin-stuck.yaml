# After 30 minutes of dumping, SEAL is lost while the warning is on.
spec: { model: ../models/cabin.yaml }
sut: { model: ../models/cabin-impl.yaml, parameters: { fault: 3 } }
step: 0.1
conformance: { tau: 0.3, epsilon: 0.2, duration: 60 }
