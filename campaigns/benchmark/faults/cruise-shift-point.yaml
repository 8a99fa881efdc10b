# It shifts into third at a speed that is 0.01 % higher.
spec: { model: ../models/cruise.yaml }
sut: { model: ../models/cruise.yaml, parameters: { upshift: 27.003 } }
step: 0.1
conformance: { tau: 0.3, epsilon: 0.5, duration: 30 }
generate:
  actions:
    BRAKE: { max_count: 2 }
