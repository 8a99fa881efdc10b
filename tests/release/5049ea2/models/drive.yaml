# A motor drive. No command makes any difference to its speed.
inputs:
  demand: { range: [0, 1] }
  command: { range: [0, 4294967295], type: integer }
states: { speed: 0 }
outputs: [speed]
modes:
  running: { flow: { speed: demand - speed } }
