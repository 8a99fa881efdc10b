# A train, in m/s. The driver must send ACK every 12 s while it moves. After that a warning sounds
# for 3 s, and then the penalty brake acts, as it does on overspeed. RELEASE needs a standstill.
inputs:
  handle: { range: [-1, 1] }
  grade: { range: [-0.2, 0.2] }
states: { speed: 10, quiet: 0 }
definitions:
  push: handle - grade - 0.01 * speed
  motion: if(push < 0, push * min(speed, 1), push)
outputs: [speed]
actions: { inputs: [ACK, RELEASE], outputs: [WARN, PENALTY] }
modes:
  running: { flow: { speed: motion, quiet: speed > 1 } }
  warning: { flow: { speed: motion, quiet: 1 } }
  braking: { flow: { speed: "-(1.5 + grade) * min(speed, 1)" } }
transitions:
  - from: [running, warning]
    to: braking
    action: PENALTY
    guard: speed >= 30 || quiet >= 15
  - { from: running, to: warning, action: WARN, guard: quiet >= 12 }
  - { from: [running, warning], to: running, action: ACK, reset: { quiet: 0 } }
  - { from: braking, to: running, action: RELEASE, guard: speed < 0.1, reset: { quiet: 0 } }
  # Any other request is taken and has no effect.
  - { action: ACK }
  - { action: RELEASE }
