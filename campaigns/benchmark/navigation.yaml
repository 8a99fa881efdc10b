# A point that is steered over a grid.
spec: { model: models/navigation.yaml }
sut: { model: models/navigation.yaml }
step: 0.05
conformance: { tau: 0.05, epsilon: 0.25, duration: 10 }
