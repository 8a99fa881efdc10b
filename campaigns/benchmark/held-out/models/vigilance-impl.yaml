# An implementation of vigilance.yaml. `fault` picks one of its faults, and 0 is none.
parameters: { fault: 0 }
inputs:
  handle: { range: [-1, 1] }
  grade: { range: [-0.2, 0.2] }
states: { speed: 10, quiet: 0, saves: 0, standing: 0, offset: 0 }
definitions:
  push: handle - grade - 0.01 * speed
  motion: if(push < 0, push * min(speed, 1), push)
outputs: [speed]
actions: { inputs: [ACK, RELEASE], outputs: [WARN, PENALTY] }
modes:
  running: { flow: { speed: motion, quiet: speed > 1 } }
  warning: { flow: { speed: motion, quiet: 1 } }
  braking: { flow: { speed: "-(1.5 + grade) * min(speed, 1)", standing: speed < 0.1 } }
transitions:
  - from: [running, warning]
    to: braking
    action: PENALTY
    guard: (speed >= 30 + offset && !(fault == 1 && quiet > 12 && grade < -0.1)) || quiet >= 15
    reset: { standing: 0 }
  - { from: running, to: warning, action: WARN, guard: quiet >= 12 && !(fault == 2 && saves >= 4) }
  - { from: warning, to: running, action: ACK, guard: fault == 3 && quiet < 12.2, reset: { quiet: 6 } }
  - { from: warning, to: running, action: ACK, reset: { quiet: 0, saves: saves + 1 } }
  - { from: [running, warning], to: running, action: ACK, reset: { quiet: 0 } }
  - { from: braking, to: running, action: RELEASE, guard: speed < 0.1, reset: { quiet: 0, offset: "if(fault == 4 && standing > 40, 3, offset)" } }
  # Any other request is taken and has no effect.
  - { action: ACK }
  - { action: RELEASE }
