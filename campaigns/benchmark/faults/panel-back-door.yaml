# Six particular keys open it, of which the specification knows nothing.
spec: { model: ../models/panel.yaml }
sut: { model: ../models/keypad.yaml }
step: 0.05
conformance: { tau: 0.1, epsilon: 0.1, duration: 10 }
