# A level controller whose integral winds up. It fails only if the pump stays at its limit.
spec: { model: models/tanks.yaml }
sut: { builtin: tanks-faulty }
step: 0.02
conformance:
  tau: 0.2
  epsilon:
    pump: 0.05
    "*": { absolute: 0.02, relative: 0.02 }
  duration: 30
generate:
  signals:
    setpoint: { shape: hold, points: 4 }
    demand: { points: 8, max_rate: 0.5 }
search: { tests: 500, seed: 1 }
