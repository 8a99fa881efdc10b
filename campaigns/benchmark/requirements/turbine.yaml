# Two requirements, of which only the second can be violated.
sut: { model: models/turbine.yaml }
step: 0.1
duration: 120
generate:
  signals:
    wind: { max_rate: 2 }
requirements:
  pitch: always (pitch < 41)
  overspeed: always[20, 120] (rotor < 1.36)
