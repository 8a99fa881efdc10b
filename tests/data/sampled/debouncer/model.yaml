name: debouncer
inputs:
  button: { range: [0, 1], type: boolean }
states: { down: 0, since_edge: 0, since_press: 0, long_due: 0 }
outputs:
  pressed: { value: down, type: boolean }
actions: { outputs: [PRESS, RELEASE, LONG] }
modes:
  steady: { flow: { since_press: 1 } }
  changing: { flow: { since_edge: 1, since_press: 1 } }
transitions:
  - { from: steady, to: changing, guard: button != down, reset: { since_edge: 0 } }
  - { from: changing, to: steady, guard: button == down }
  - { from: changing, to: steady, action: PRESS, guard: since_edge >= 0.05 && !down, reset: { down: 1, since_press: 0, long_due: 1 } }
  - { from: changing, to: steady, action: RELEASE, guard: since_edge >= 0.05 && down, reset: { down: 0, long_due: 0 } }
  - { action: LONG, guard: long_due && since_press >= 0.8, reset: { long_due: 0 } }
