# Tells a click from a double click and from a long press.
parameters: { long: 0.795, gap: 0.295 }
states: { clock: 0 }
outputs: { busy: "!in(idle)" }
actions: { inputs: [PRESS, RELEASE], outputs: [CLICK, DOUBLE, LONG] }
modes:
  idle:
  first: { flow: { clock: 1 } }
  between: { flow: { clock: 1 } }
  second:
transitions:
  - { from: idle, to: first, action: PRESS, reset: { clock: 0 } }
  - { from: first, to: idle, action: LONG, guard: clock >= long }
  - { from: first, to: between, action: RELEASE, reset: { clock: 0 } }
  - { from: between, to: idle, action: CLICK, guard: clock >= gap }
  - { from: between, to: second, action: PRESS }
  - { from: second, to: idle, action: DOUBLE }
