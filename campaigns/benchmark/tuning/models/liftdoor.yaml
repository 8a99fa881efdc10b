# A lift door, from shut (0) to open (1). It opens in 2 s from anywhere, dwells 3 s and takes 4 s to shut.
# BEAM reopens it. After the third reopening it nudges shut at half speed, and only OPEN stops that.
inputs:
  supply: { range: [0.5, 1], nominal: 1 }
states: { gap: 0, rate: 0, stroke: 0, dwell: 0, reopenings: 0, fan: 0 }
definitions:
  stir: (supply * gap - fan) / 2      # the car's fan follows the door
outputs: [gap, fan]
actions: { inputs: [OPEN, CLOSE, BEAM], outputs: [OPENED, SHUT] }
modes:
  shut: { flow: { fan: stir } }
  opening: { flow: { gap: rate, stroke: 1, fan: stir } }
  open: { flow: { dwell: 1, fan: stir } }
  closing: { flow: { gap: "if(reopenings >= 3, -0.125, -0.25)", fan: stir } }
transitions:
  - { from: [shut, closing], to: opening, action: OPEN, reset: { stroke: 0, rate: (1 - gap) / 2 } }
  - { from: opening, to: open, action: OPENED, guard: stroke >= 2, reset: { gap: 1, dwell: 0 } }
  - { from: open, action: OPEN, reset: { dwell: 0 } }
  - { from: open, action: BEAM, reset: { dwell: 0 } }
  - { from: open, to: closing, action: CLOSE }
  - { from: open, to: closing, guard: dwell >= 3 }
  - from: closing
    to: opening
    action: BEAM
    guard: reopenings < 3
    reset: { reopenings: reopenings + 1, stroke: 0, rate: (1 - gap) / 2 }
  - { from: closing, to: shut, action: SHUT, guard: gap <= 0, reset: { gap: 0, reopenings: 0 } }
  # Any other request is taken and has no effect.
  - { action: OPEN }
  - { action: CLOSE }
  - { action: BEAM }
