# Its eigenvalues are moved by 0.03.
spec: { model: ../models/navigation.yaml }
sut: { model: ../models/navigation.yaml, parameters: { pull: 1.23 } }
step: 0.05
conformance: { tau: 0.05, epsilon: 0.25, duration: 10 }
