spec: { model: models/ramp.yaml }
sut:
  batch: [python3, systems/batch.py, "{input}", "{output}", "{duration}", "{step}", "{gain}"]
  read:
    time_column: clock
    time_unit: ms
    decimal: comma
    dates: day-first
    encoding: cp1250
    columns: [y, clock, action]
step: 0.1
conformance: { tau: 0.15, epsilon: 0.25, duration: 1 }
search: { tests: 6, seed: 1 }
