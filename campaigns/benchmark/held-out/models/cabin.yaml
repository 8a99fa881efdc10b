# Cabin pressure control, in minutes and thousands of feet. The cabin altitude follows a schedule at a
# limited rate. A warning comes at 7.6 and clears at 6.9. DUMP opens the valve until SEAL.
inputs:
  altitude: { range: [0, 40] }
  field: { range: [0, 8] }
tables:
  schedule:
    x: [0, 10, 20, 30, 40]
    y: [0, 2, 5, 8]
    values: [[0, 2, 5, 8], [1, 2.5, 5, 8], [3, 4, 5.5, 8], [5, 5.5, 6.5, 8], [7, 7, 7, 8]]
states: { cabin: 0, warned: 0 }
definitions:
  goal: schedule(altitude, field)
outputs: [cabin]
actions: { inputs: [DUMP, SEAL], outputs: [HIGH] }
modes:
  auto: { flow: { cabin: "clamp(goal - cabin, -0.3, 0.5)" } }
  dumping: { flow: { cabin: "clamp(min(altitude, 14) - cabin, -2, 2)" } }
transitions:
  - { from: auto, to: dumping, action: DUMP, guard: altitude < 15 }
  - { from: dumping, to: auto, action: SEAL }
  - { from: dumping, to: auto, guard: altitude > 20 }
  - { action: HIGH, guard: cabin >= 7.6 && !warned, reset: { warned: 1 } }
  - { guard: cabin <= 6.9 && warned, reset: { warned: 0 } }
  # Any other request is taken and has no effect.
  - { action: DUMP }
  - { action: SEAL }
