# An integrator that CLEAR empties. It reports HALF inside a step, and DONE at the end of one.
parameters: { gain: { range: [1, 2] } }
inputs: { u: { range: [0, 1] } }
states: { x: 0, said: 0 }
outputs: { y: x }
actions: { inputs: [CLEAR], outputs: [HALF, DONE] }
modes: { running: { flow: { x: gain * u } } }
transitions:
  - { action: CLEAR, reset: { x: 0 } }
  - { action: HALF, guard: time >= 0.55 && said == 0, reset: { said: 1 } }
  - { action: DONE, guard: time >= 0.799 && said == 1, reset: { said: 2 } }
