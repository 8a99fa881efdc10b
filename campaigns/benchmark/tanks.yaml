# Two tanks, with a controller of the level.
spec: { model: ../models/tanks.yaml }
sut: { builtin: tanks }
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
