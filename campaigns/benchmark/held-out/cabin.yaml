# An aircraft's cabin pressure controller.
spec: { model: models/cabin.yaml }
sut: { model: models/cabin-impl.yaml, parameters: { fault: 0 } }
step: 0.1
conformance: { tau: 0.3, epsilon: 0.2, duration: 60 }
