# A relief valve that opens at a pressure, and stays open until the pressure has fallen well below it.
parameters: { opens_at: 73.2, closes_at: 41 }
inputs:
  pressure: { range: [0, 100] }
states: { vented: 0 }
outputs: [vented]
actions: { outputs: [OPEN, CLOSE] }
modes:
  shut:
  open: { flow: { vented: 0.01 * pressure } }
transitions:
  - { from: shut, to: open, action: OPEN, guard: pressure >= opens_at }
  - { from: open, to: shut, action: CLOSE, guard: pressure <= closes_at }
