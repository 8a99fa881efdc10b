# A PID controller that runs ten times a second. Its integral stays within the limits of its output.
parameters: { kp: 1.5, ki: 0.8, kd: 0.1, period: 0.1, limit: 10 }
inputs: { setpoint: , y: }
states: { integral: 0, last_y: 0, out: 0 }
definitions:
  error: setpoint - y
  next_integral: clamp(integral + ki * period * error, 0, limit)
outputs: [out]
transitions:
  - every: period
    reset:
      integral: next_integral
      last_y: y
      out: clamp(kp * error + next_integral - kd * (y - last_y) / period, 0, limit)
