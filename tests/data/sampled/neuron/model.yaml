name: neuron
inputs:
  current: { range: [0, 6] }
states: { potential: -70, rested: 0 }
outputs: [potential]
actions: { outputs: [SPIKE] }
modes:
  integrating: { flow: { potential: (-70 - potential + 10 * current) / 10 } }
  refractory: { flow: { rested: 1 } }
transitions:
  - { from: integrating, to: refractory, action: SPIKE, guard: potential >= -50, reset: { potential: -75, rested: 0 } }
  - { from: refractory, to: integrating, guard: rested >= 5 }
