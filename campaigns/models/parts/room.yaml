# A room with a relay, which switches its heater if it has one.
parameters:
  power: 6
  leak: 0.1
  start: { range: [17, 18] }
inputs:
  u:                            # the temperature outside
  heater: { type: boolean }
  exchange:                     # the heat that comes from its neighbours
states: { x: start }
outputs: [x]
definitions: { drift: leak * (u - x) + exchange }
modes:
  closed: { flow: { x: power * heater + drift } }
  open: { flow: { x: drift } }
transitions:
  - { from: closed, to: open, guard: x >= 23 }
  - { from: open, to: closed, guard: x <= 20 }
