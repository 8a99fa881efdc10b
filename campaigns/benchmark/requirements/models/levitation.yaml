# A magnet that floats over a coil, under a PID controller whose current is limited.
inputs:
  ref: { range: [1, 3], nominal: 2 }
states: { y: 2, v: 0, integral: 0 }
outputs: { y: y }
definitions:
  current: clamp(2 + 2 * (ref - y) + integral - 0.3 * v, 0, 4)
modes:
  run: { flow: { y: v, v: "-9.8 + 5 * current^2 / max(y, 0.1) - 4 * v", integral: 5 * (ref - y) } }
