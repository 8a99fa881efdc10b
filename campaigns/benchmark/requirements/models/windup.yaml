# A PI controller with a saturated actuator and no anti-windup, on two lags.
inputs:
  setpoint: { range: [0, 1] }
  load: { range: [-0.3, 0.3] }
states: { x: 0, y: 0, integral: 0 }
outputs: { y: y }
definitions:
  drive: clamp(2 * (setpoint - y) + integral, -1.5, 1.5)
modes:
  run: { flow: { x: drive + load - x, y: (x - y) / 2, integral: 1.5 * (setpoint - y) } }
