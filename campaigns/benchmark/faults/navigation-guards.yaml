# The borders of the cells are moved by 0.0005.
spec: { model: ../models/navigation.yaml }
sut: { model: ../models/navigation.yaml, parameters: { shift: 0.0005 } }
step: 0.05
conformance: { tau: 0.05, epsilon: 0.25, duration: 10 }
