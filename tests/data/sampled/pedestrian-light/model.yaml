name: pedestrian-light
states: { clock: 0, waiting: 0, cars: 1, people: 0 }
outputs:
  green: { value: cars, type: boolean }
  walk: { value: people, type: boolean }
actions: { inputs: [BUTTON], outputs: [WALK, GO] }
modes:
  driving: { flow: { clock: 1 } }
  amber: { flow: { clock: 1 } }
  crossing: { flow: { clock: 1 } }
  all_red: { flow: { clock: 1 } }
transitions:
  - { from: [driving, all_red], action: BUTTON, reset: { waiting: 1 } }
  - { from: [amber, crossing], action: BUTTON }
  - { from: driving, to: amber, guard: waiting && clock >= 8, reset: { clock: 0, cars: 0, waiting: 0 } }
  - { from: amber, to: crossing, action: WALK, guard: clock >= 3, reset: { clock: 0, people: 1 } }
  - { from: crossing, to: all_red, guard: clock >= 6, reset: { clock: 0, people: 0 } }
  - { from: all_red, to: driving, action: GO, guard: clock >= 2, reset: { clock: 0, cars: 1 } }
