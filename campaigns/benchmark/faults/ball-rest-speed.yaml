# It comes to rest at a speed that is 0.05 % higher.
spec: { model: ../models/ball.yaml }
sut: { model: ../models/ball.yaml, parameters: { rest_speed: 0.10005 } }
step: 0.01
conformance: { tau: 0.02, epsilon: 0.02, duration: 4 }
