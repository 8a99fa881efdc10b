# Cruise control with a gearbox.
parameters: { top_drag: 0.0004, upshift: 27 }
inputs:
  target: { range: [0, 40] }
  slope: { range: [-0.05, 0.05] }
states: { v: 0 }
outputs: [v]
actions: { inputs: [BRAKE], outputs: [UP, DOWN] }
definitions:
  push: clamp(0.4 * (target - v), -1, 1)
  load: 9.81 * slope
modes:
  first: { flow: { v: 3 * push - load - 0.0004 * v * abs(v) } }
  second: { flow: { v: 2 * push - load - 0.0004 * v * abs(v) } }
  third: { flow: { v: 1.2 * push - load - top_drag * v * abs(v) } }
transitions:
  - { from: first, to: second, action: UP, guard: v >= 12 }
  - { from: second, to: third, action: UP, guard: v >= upshift }
  - { from: second, to: first, action: DOWN, guard: v <= 9 }
  - { from: third, to: second, action: DOWN, guard: v <= 23 }
  - { action: BRAKE, guard: v > 5, reset: { v: 0.9 * v } }
