# Once the code is in, the bolt moves at half speed.
spec: { model: ../models/keypad.yaml }
sut: { model: ../models/keypad.yaml, parameters: { bolt_speed: 0.5 } }
step: 0.05
conformance: { tau: 0.1, epsilon: 0.1, duration: 10 }
