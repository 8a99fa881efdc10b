# A lock that opens to six keys in a row.
parameters: { bolt_speed: 1 }
states: { right: 0, bolt: 0 }
outputs: [bolt]
actions: { inputs: [A, B, C, D] }
modes:
  locked:
  open: { flow: { bolt: bolt_speed * (1 - bolt) } }
transitions:
  - { from: locked, action: B, guard: right == 0, reset: { right: 1 } }
  - { from: locked, action: D, guard: right == 1, reset: { right: 2 } }
  - { from: locked, action: A, guard: right == 2, reset: { right: 3 } }
  - { from: locked, action: A, guard: right == 3, reset: { right: 4 } }
  - { from: locked, action: C, guard: right == 4, reset: { right: 5 } }
  - { from: locked, action: B, guard: right == 5, reset: { right: 6 } }
  - { from: locked, action: A, reset: { right: 0 } }
  - { from: locked, action: B, reset: { right: 1 } }
  - { from: locked, action: C, reset: { right: 0 } }
  - { from: locked, action: D, reset: { right: 0 } }
  - { from: locked, to: open, guard: right == 6 }
