# An implementation of turbine.yaml. `fault` picks one of its faults, and 0 is none.
parameters: { fault: 0 }
inputs:
  wind: { range: [4, 25], nominal: 10 }
  load: { range: [0.3, 1], nominal: 1 }
tables:
  gain:
    x: [0, 8, 16, 24, 32]
    y: [4, 11, 18, 25]
    values: [[5, 5, 4, 4], [4, 4, 3, 3], [3, 3, 3, 2], [3, 3, 2, 2], [2, 2, 2, 2]]
  mistyped:
    x: [0, 8, 16, 24, 32]
    y: [4, 11, 18, 25]
    values: [[5, 5, 4, 4], [4, 4, 3, 3], [3, 3, 3, 2], [3, 3, 2, 2], [0.2, 2, 2, 2]]
states: { rpm: 12, pitch: 0, integral: 0, parked: 0 }
definitions:
  error: rpm - 15
  drive: 0.012 * wind^2 * max(1 - pitch / 40, 0) - 0.1 * load * rpm
  wanted: integral + if(fault == 1, mistyped(pitch, wind), gain(pitch, wind)) * error
  demand: clamp(wanted, 0, 40)
outputs: [rpm, pitch]
actions: { inputs: [RESTART], outputs: [OVERSPEED] }
modes:
  producing:
    flow:
      rpm: drive
      pitch: clamp(2 * (demand - pitch), if(fault == 2 && load < 0.4 && wind > 20, -2, -8), 8)
      integral: 0.8 * error + (demand - wanted)
  feathered: { flow: { rpm: drive, pitch: "clamp(2 * (40 - pitch), -8, 8)", parked: 1 } }
transitions:
  - { from: producing, to: feathered, action: OVERSPEED, guard: rpm >= 21, reset: { parked: 0 } }
  - { from: feathered, to: producing, action: RESTART, guard: rpm < 12 && !(fault == 3 && parked > 50), reset: { integral: pitch } }
  - { from: feathered, action: RESTART, reset: { parked: 0 } }
