# The overshoot is greatest when the setpoint and the load swing in time with the loop.
sut: { model: models/windup.yaml }
step: 0.05
duration: 40
requirements:
  overshoot: always (y < 1.6)
