name: stick-slip
inputs:
  push: { range: [-6, 6] }
states: { position: 0, velocity: 0 }
definitions: { force: push - 4 * position }
outputs: [position, velocity]
actions: { outputs: [SLIP, STICK] }
modes:
  stuck: {}
  forward: { flow: { position: velocity, velocity: force - 2 - velocity } }
  backward: { flow: { position: velocity, velocity: force + 2 - velocity } }
transitions:
  - { from: stuck, to: forward, action: SLIP, guard: force > 3 }
  - { from: stuck, to: backward, action: SLIP, guard: force < -3 }
  - { from: forward, to: backward, guard: velocity <= 0 && force < -3, reset: { velocity: 0 } }
  - { from: backward, to: forward, guard: velocity >= 0 && force > 3, reset: { velocity: 0 } }
  - { from: forward, to: stuck, action: STICK, guard: velocity <= 0 && force < 2, reset: { velocity: 0 } }
  - { from: backward, to: stuck, action: STICK, guard: velocity >= 0 && force > -2, reset: { velocity: 0 } }
