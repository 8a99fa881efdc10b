# It opens 0.005 % of the range too high.
spec: { model: ../models/valve.yaml }
sut: { model: ../models/valve.yaml, parameters: { opens_at: 73.205 } }
step: 0.05
conformance: { tau: 0.15, epsilon: 0.2, duration: 10 }
