# A lightly damped mass on a spring. A steady force moves it by 2 at most.
parameters: { stop: 1000 }
inputs:
  force: { range: [-1, 1] }
states: { x: 0, v: 0 }
outputs: [x]
definitions:
  stopped: if(stop < 1000, 400 * (x - clamp(x, -stop, stop)), 0)
modes:
  swinging: { flow: { x: v, v: 7.3 * (force - x) - 0.1 * v - stopped } }
