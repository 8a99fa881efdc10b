# Two tanks in a row. A pump under PI control fills the upper one, to hold the lower one at a set
# level while a valve draws from it.
name: tanks
parameters:
  kp: 1.5
  ki: 0.25
  tracking: 1
  pump_limit: 1.5
  start: { range: [0.2, 2], nominal: 1 }
inputs:
  setpoint: { range: [0.5, 2], nominal: 1 }
  demand: { range: [0.2, 1], nominal: 0.5 }
states: { upper: 0.25, lower: start, integral: 0.5 }
definitions:
  error: setpoint - lower
  wanted: kp * error + integral
  pump: clamp(wanted, 0, pump_limit)
  between: sqrt(max(upper, 0))
  drawn: demand * sqrt(max(lower, 0))
outputs: [upper, lower, pump]
modes:
  running:
    flow:
      upper: pump - between
      lower: 0.5 * (between - drawn)
      # While the pump is at a limit, the integral is wound back.
      integral: ki * error - tracking * (wanted - pump)
