inputs: { u: { range: [-1, 1] } }
states: { y: 0 }
outputs: [y]
modes:
  filtering: { flow: { y: (u - y) / 0.5 } }
