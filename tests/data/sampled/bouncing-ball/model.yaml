name: bouncing-ball
parameters:
  drop: { range: [0.2, 2] }
  restitution: { range: [0.4, 0.65] }
states: { height: drop, velocity: 0 }
outputs: [height, velocity]
actions: { outputs: [BOUNCE, REST] }
modes:
  flying: { flow: { height: velocity, velocity: -9.81 } }
  resting: {}
transitions:
  - { from: flying, action: BOUNCE, guard: height <= 0 && velocity < -1, reset: { velocity: -restitution * velocity } }
  - { from: flying, to: resting, action: REST, guard: height <= 0 && velocity < 0, reset: { height: 0, velocity: 0 } }
