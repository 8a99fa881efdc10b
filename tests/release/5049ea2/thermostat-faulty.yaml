# A controller that ignores ON once the room is very cold. It fails only if ON comes late.
spec: { model: models/thermostat.yaml }
sut: { builtin: thermostat-faulty }
step: 0.01
conformance:
  tau: 0.1
  epsilon: 0.5
  duration: 10
generate:
  actions:
    ON: { max_count: 8, min_gap: 0.5 }
search: { tests: 1000, seed: 1 }
