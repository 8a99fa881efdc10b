# An implementation of window.yaml. `fault` picks one of its faults, and 0 is none.
parameters: { fault: 0 }
inputs:
  force: { range: [0, 130] }
  volts: { range: [9, 16], nominal: 13 }
tables:
  speed: { x: [9, 12, 16], values: [60, 90, 120] }
states: { position: 200, running: 0, target: 0, pinches: 0, since: 10 }
definitions:
  pinched: force > 100 && running >= 0.3 && position < if(fault == 1 && volts < 10, 375, 395) && !(fault == 3 && pinches >= 6)
outputs: [position]
actions: { inputs: [UP, DOWN, STOP], outputs: [PINCH, CLOSED] }
modes:
  idle: {}
  rising: { flow: { position: speed(volts), running: 1 } }
  lowering: { flow: { position: -speed(volts) } }
  reversing: { flow: { position: -speed(volts), since: 1 } }
transitions:
  - { from: [idle, lowering], to: rising, action: UP, guard: position < 399, reset: { running: 0 } }
  - { from: [idle, rising], to: lowering, action: DOWN, guard: position > 1 }
  - { from: [rising, lowering], to: idle, action: STOP }
  - { from: reversing, to: idle, action: STOP, guard: fault == 2 && since < 0.15 }
  - { from: rising, action: UP, guard: fault == 4 && force > 100, reset: { running: 0 } }
  - from: rising
    to: reversing
    action: PINCH
    guard: pinched
    reset: { target: "max(position - 120, 0)", pinches: pinches + 1, since: 0 }
  - { from: rising, to: idle, action: CLOSED, guard: position >= 400, reset: { pinches: 0 } }
  - { from: lowering, to: idle, guard: position <= 0 }
  - { from: reversing, to: idle, guard: position <= target }
  # Any other request is taken and has no effect.
  - { action: UP }
  - { action: DOWN }
  - { action: STOP }
