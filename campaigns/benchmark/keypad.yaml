# A lock with a code.
spec: { model: models/keypad.yaml }
sut: { model: models/keypad.yaml }
step: 0.05
conformance: { tau: 0.1, epsilon: 0.1, duration: 10 }
