# A first-order lag with dead time.
parameters: { lag: 2, dead_time: 0.5 }
inputs: { u: }
states: { y: 0 }
outputs: [y]
modes:
  run:
    flow:
      y: (delay(u, dead_time) - y) / lag
