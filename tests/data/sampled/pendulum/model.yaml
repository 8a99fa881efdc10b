name: pendulum
parameters:
  launch: { range: [-9, 9] }
inputs:
  torque: { range: [-2, 2] }
states: { angle: 0, speed: launch }
outputs: [angle, speed]
actions: { outputs: [OVER] }
modes:
  swinging: { flow: { angle: speed, speed: torque - 9.81 * sin(angle) - 0.3 * speed } }
transitions:
  - { action: OVER, guard: angle >= pi && speed > 0, reset: { angle: -pi } }
  - { action: OVER, guard: angle <= -pi && speed < 0, reset: { angle: pi } }
