# An implementation of cabin.yaml. `fault` picks one of its faults, and 0 is none.
parameters: { fault: 0 }
inputs:
  altitude: { range: [0, 40] }
  field: { range: [0, 8] }
tables:
  schedule:
    x: [0, 10, 20, 30, 40]
    y: [0, 2, 5, 8]
    values: [[0, 2, 5, 8], [1, 2.5, 5, 8], [3, 4, 5.5, 8], [5, 5.5, 6.5, 8], [7, 7, 7, 8]]
  mistyped:
    x: [0, 10, 20, 30, 40]
    y: [0, 2, 5, 8]
    values: [[0, 2, 5, 8], [1, 2.5, 5, 8], [3, 4, 5.5, 8], [5.5, 5.5, 6.5, 8], [7, 7, 7, 8]]
states: { cabin: 0, warned: 0, dumped: 0 }
definitions:
  goal: if(fault == 1, mistyped(altitude, field), schedule(altitude, field))
outputs: [cabin]
actions: { inputs: [DUMP, SEAL], outputs: [HIGH] }
modes:
  auto: { flow: { cabin: "clamp(goal - cabin, -0.3, if(fault == 2 && altitude > 36 && cabin < 1.5 && field > 6, 1, 0.5))" } }
  dumping: { flow: { cabin: "clamp(min(altitude, 14) - cabin, -2, 2)", dumped: 1 } }
transitions:
  - { from: auto, to: dumping, action: DUMP, guard: altitude < 15, reset: { dumped: 0 } }
  - { from: dumping, to: auto, action: SEAL, guard: "!(fault == 3 && dumped > 30 && warned)" }
  - { from: dumping, to: auto, guard: altitude > 20 }
  - { action: HIGH, guard: cabin >= 7.6 && !warned, reset: { warned: 1 } }
  - { guard: cabin <= 6.9 && warned, reset: { warned: 0 } }
  # Any other request is taken and has no effect.
  - { action: DUMP }
  - { action: SEAL }
