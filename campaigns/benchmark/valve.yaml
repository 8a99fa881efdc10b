# A relief valve.
spec: { model: models/valve.yaml }
sut: { model: models/valve.yaml }
step: 0.05
conformance: { tau: 0.15, epsilon: 0.2, duration: 10 }
