# High up, with a low cabin and a high field, the cabin climbs at twice the limit.
spec: { model: ../models/cabin.yaml }
sut: { model: ../models/cabin-impl.yaml, parameters: { fault: 2 } }
step: 0.1
conformance: { tau: 0.3, epsilon: 0.2, duration: 60 }
