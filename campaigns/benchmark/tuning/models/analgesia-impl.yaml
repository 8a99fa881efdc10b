# An implementation of analgesia.yaml. `fault` picks one of its faults, and 0 is none.
parameters:
  fault: 0
  basal: { range: [0, 0.05] }
  lockout: { range: [5, 10] }
inputs:
  pressure: { range: [0, 600] }
states: { volume: 0, left: 0, locked: 0, high: 0, refused: 0, stopped: 0 }
definitions: { blocked: pressure > 450 }
outputs: [volume]
actions: { inputs: [DEMAND, RESUME], outputs: [DELIVERED, OCCLUSION] }
modes:
  ready: { flow: { volume: basal, locked: -1, high: blocked } }
  bolus: { flow: { volume: basal + 0.5, left: -0.5, high: blocked } }
  alarm: { flow: { locked: -1, stopped: 1 } }
transitions:
  - { from: ready, to: bolus, action: DEMAND, guard: locked <= 0 || (fault == 1 && refused >= 6), reset: { left: 1, refused: 0 } }
  - { from: ready, action: DEMAND, reset: { refused: refused + 1 } }
  - { from: bolus, to: ready, action: DELIVERED, guard: left <= 0, reset: { left: 0, locked: lockout, high: "if(fault == 2, 0, high)" } }
  - { from: [ready, bolus], to: alarm, action: OCCLUSION, guard: high >= 1, reset: { stopped: 0 } }
  - { from: [ready, bolus], guard: "!blocked && high > 0", reset: { high: 0 } }
  - { from: alarm, guard: fault == 3 && stopped >= 40 && left > 0, reset: { left: 0 } }
  - { from: alarm, to: bolus, action: RESUME, guard: "!blocked && left > 0", reset: { high: 0 } }
  - { from: alarm, to: ready, action: RESUME, guard: "!blocked", reset: { high: 0, locked: "if(fault == 4 && stopped < 1, 0, locked)" } }
  # Any other request is taken and has no effect.
  - { action: DEMAND }
  - { action: RESUME }
