# An implementation of recloser.yaml. `fault` picks one of its faults, and 0 is none.
parameters: { fault: 0 }
inputs:
  current: { range: [0, 4] }
  tag: { range: [0, 1], type: boolean }     # live-line work: no reclosing
tables:
  rate: { x: [0, 0.9, 1, 2, 3, 4], values: [-0.5, -0.5, 0, 0.5, 1.5, 3] }
states: { travel: 0, shots: 0, timer: 0, reclaims: 0 }
outputs: [travel]
actions: { inputs: [CLOSE], outputs: [TRIP, RECLOSE, LOCKOUT] }
modes:
  closed: { flow: { travel: "if(current > 1, rate(current), rate(current) * travel)", timer: 1 } }
  dead: { flow: { timer: 1 } }
  locked: { flow: { timer: 1 } }
transitions:
  - { from: closed, to: dead, action: TRIP, guard: travel >= 1, reset: { travel: 0, shots: shots + 1, timer: 0 } }
  - from: dead
    to: locked
    action: LOCKOUT
    guard: shots >= 3 || (tag && !(fault == 1 && shots == 2 && timer > 2.6))
    reset: { timer: 0 }
  - { from: dead, to: closed, action: RECLOSE, guard: "timer >= if(shots == 1, 1, 3)", reset: { timer: 0 } }
  - from: closed
    guard: shots > 0 && timer >= 5 && !(fault == 2 && reclaims >= 4)
    reset: { shots: 0, reclaims: reclaims + 1, travel: "if(fault == 3 && shots == 2 && current > 1, 0, travel)" }
  - { from: locked, to: closed, action: CLOSE, reset: { shots: "if(fault == 4 && timer < 0.2 && shots >= 3, shots, 0)", timer: 0 } }
