# The schedule has 5.5, not 5, for 30,000 feet and a field at sea level.
spec: { model: ../models/cabin.yaml }
sut: { model: ../models/cabin-impl.yaml, parameters: { fault: 1 } }
step: 0.1
conformance: { tau: 0.3, epsilon: 0.2, duration: 60 }
