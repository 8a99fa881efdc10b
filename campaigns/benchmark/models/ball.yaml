# The bouncing ball of the FMI Reference FMUs, dropped from a range of heights.
parameters:
  restitution: 0.7
  rest_speed: 0.1
  height: { range: [0.5, 1.5], nominal: 1 }
states: { h: height, v: 0 }
outputs: [h]
actions: { outputs: [BOUNCE, REST] }
modes:
  flying: { flow: { h: v, v: -9.81 } }
  resting:
transitions:
  - { from: flying, to: resting, action: REST, guard: h <= 0 && v < 0 && -restitution * v < rest_speed }
  - { from: flying, action: BOUNCE, guard: h <= 0 && v < 0, reset: { v: -restitution * v } }
