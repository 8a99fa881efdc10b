name: sampled-pi
inputs:
  setpoint: { range: [0, 10] }
states: { speed: 0, drive: 0, integral: 0, clock: 0 }
definitions:
  error: setpoint - speed
  next_integral: clamp(integral + 0.2 * error, 0, 8)
outputs: [speed, drive]
modes:
  running: { flow: { speed: 2 * (drive - speed), clock: 1 } }
transitions:
  - guard: clock >= 0.1
    reset: { clock: 0, integral: next_integral, drive: "clamp(error + next_integral, 0, 8)" }
