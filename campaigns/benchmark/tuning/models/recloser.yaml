# A recloser with an inverse-time relay. Current is per unit of the pickup. It recloses twice, after
# 1 s and after 3 s, and then locks out. Five seconds closed give the shots back.
inputs:
  current: { range: [0, 4] }
  tag: { range: [0, 1], type: boolean }     # live-line work: no reclosing
tables:
  rate: { x: [0, 0.9, 1, 2, 3, 4], values: [-0.5, -0.5, 0, 0.5, 1.5, 3] }
states: { travel: 0, shots: 0, timer: 0 }
outputs: [travel]
actions: { inputs: [CLOSE], outputs: [TRIP, RECLOSE, LOCKOUT] }
modes:
  closed: { flow: { travel: "if(current > 1, rate(current), rate(current) * travel)", timer: 1 } }
  dead: { flow: { timer: 1 } }
  locked: {}
transitions:
  - { from: closed, to: dead, action: TRIP, guard: travel >= 1, reset: { travel: 0, shots: shots + 1, timer: 0 } }
  - from: dead
    to: locked
    action: LOCKOUT
    guard: shots >= 3 || tag
    reset: { timer: 0 }
  - { from: dead, to: closed, action: RECLOSE, guard: "timer >= if(shots == 1, 1, 3)", reset: { timer: 0 } }
  - from: closed
    guard: shots > 0 && timer >= 5
    reset: { shots: 0 }
  - { from: locked, to: closed, action: CLOSE, reset: { shots: 0, timer: 0 } }
