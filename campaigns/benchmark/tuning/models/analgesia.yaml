# A patient-controlled analgesia pump, in minutes and ml. A bolus of 1 ml is followed by a lockout.
# Pressure that stays high stops the pump. RESUME goes on with what was left of the bolus.
parameters:
  basal: { range: [0, 0.05] }
  lockout: { range: [5, 10] }
inputs:
  pressure: { range: [0, 600] }
states: { volume: 0, left: 0, locked: 0, high: 0 }
definitions: { blocked: pressure > 450 }
outputs: [volume]
actions: { inputs: [DEMAND, RESUME], outputs: [DELIVERED, OCCLUSION] }
modes:
  ready: { flow: { volume: basal, locked: -1, high: blocked } }
  bolus: { flow: { volume: basal + 0.5, left: -0.5, high: blocked } }
  alarm: { flow: { locked: -1 } }
transitions:
  - { from: ready, to: bolus, action: DEMAND, guard: locked <= 0, reset: { left: 1 } }
  - { from: bolus, to: ready, action: DELIVERED, guard: left <= 0, reset: { left: 0, locked: lockout } }
  - { from: [ready, bolus], to: alarm, action: OCCLUSION, guard: high >= 1 }
  - { from: [ready, bolus], guard: "!blocked && high > 0", reset: { high: 0 } }
  - { from: alarm, to: bolus, action: RESUME, guard: "!blocked && left > 0", reset: { high: 0 } }
  - { from: alarm, to: ready, action: RESUME, guard: "!blocked", reset: { high: 0 } }
  # Any other request is taken and has no effect.
  - { action: DEMAND }
  - { action: RESUME }
