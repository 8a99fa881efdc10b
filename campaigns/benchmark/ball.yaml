# A bouncing ball.
spec: { model: models/ball.yaml }
sut: { model: models/ball.yaml }
step: 0.01
conformance: { tau: 0.02, epsilon: 0.02, duration: 4 }
