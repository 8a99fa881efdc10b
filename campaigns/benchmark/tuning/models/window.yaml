# A power window, in mm from open (0) to closed (400). It backs off by 120 mm from an obstacle.
# The force is ignored while the motor starts, and in the seal.
inputs:
  force: { range: [0, 130] }
  volts: { range: [9, 16], nominal: 13 }
tables:
  speed: { x: [9, 12, 16], values: [60, 90, 120] }
states: { position: 200, running: 0, target: 0 }
definitions:
  pinched: force > 100 && running >= 0.3 && position < 395
outputs: [position]
actions: { inputs: [UP, DOWN, STOP], outputs: [PINCH, CLOSED] }
modes:
  idle: {}
  rising: { flow: { position: speed(volts), running: 1 } }
  lowering: { flow: { position: -speed(volts) } }
  reversing: { flow: { position: -speed(volts) } }
transitions:
  - { from: [idle, lowering], to: rising, action: UP, guard: position < 399, reset: { running: 0 } }
  - { from: [idle, rising], to: lowering, action: DOWN, guard: position > 1 }
  - { from: [rising, lowering], to: idle, action: STOP }
  - from: rising
    to: reversing
    action: PINCH
    guard: pinched
    reset: { target: "max(position - 120, 0)" }
  - { from: rising, to: idle, action: CLOSED, guard: position >= 400 }
  - { from: lowering, to: idle, guard: position <= 0 }
  - { from: reversing, to: idle, guard: position <= target }
  # Any other request is taken and has no effect.
  - { action: UP }
  - { action: DOWN }
  - { action: STOP }
