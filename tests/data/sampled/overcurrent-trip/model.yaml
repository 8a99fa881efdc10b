name: overcurrent-trip
inputs:
  current: { range: [0, 10] }
states: { heat: 0, contact: 1, delay: 0 }
outputs:
  heat: heat
  closed: { value: contact, type: boolean }
actions: { inputs: [RESET], outputs: [OVERLOAD, SHORT] }
modes:
  normal: { flow: { heat: current^2 - heat / 2 } }
  picked_up: { flow: { heat: current^2 - heat / 2, delay: 1 } }
  open: { flow: { heat: -heat / 2 } }
transitions:
  - { from: [normal, picked_up], to: open, action: OVERLOAD, guard: heat >= 50, reset: { contact: 0 } }
  - { from: normal, to: picked_up, guard: current > 9, reset: { delay: 0 } }
  - { from: picked_up, to: normal, guard: current <= 9 }
  - { from: picked_up, to: open, action: SHORT, guard: delay >= 0.1, reset: { contact: 0 } }
  - { from: open, to: normal, action: RESET, guard: heat < 20, reset: { contact: 1 } }
  - { action: RESET, guard: contact || heat >= 20 }
