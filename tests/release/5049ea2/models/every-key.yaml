format: 1
name: every key
parameters:
  base: 2
  twice: 2 * base
  gear: { range: [1, 3], nominal: 2, type: integer }
inputs:
  u: { range: [0, 1], nominal: 0.5, type: real }
  v: &unit { range: [0, 1] }
  w: { <<: *unit, nominal: 1 }
  on: { range: [0, 1], type: boolean }
states: { x: 0, kept.value: x + twice }
definitions: { rate: line(u) }
tables:
  line: { x: [0, 1], values: [0, 2] }
  plane: { x: [0, 1], y: [0, 2], values: [[0, 2], [4, 6]] }
outputs:
  x: x
  kept: kept.value
  count: { value: gear, type: integer }
  table: plane(u, w)
  logic: (1 < 2 && 2 <= 2 && 3 > 2 && 3 >= 3 && 1 != 2 && !false == true) || on
  powers: -2^2 + 2^3^2 / 4
  pieces: if(true, abs(-1), 0) + min(1, 2) + max(1, 2) + clamp(5, 0, 3) + sign(-2) + floor(1.5)
  curves: sqrt(4) + ln(exp(1)) + log10(100) + sin(pi / 2) + cos(0) + tan(0) + tanh(0) + atan2(0, 1)
actions: { inputs: [BACK], outputs: [FULL] }
initial: filling
modes:
  resting: {}
  filling: { flow: { x: rate }, invariant: x <= 1 }
transitions:
  - { from: filling, to: resting, action: FULL, guard: x >= 0.5, urgent: false }
  - { from: [resting], to: filling, action: BACK, reset: { x: 0 }, urgent: true }
  - { guard: time >= 0.25 && kept.value > 0, reset: { kept.value: -kept.value } }
solver: { tolerance: 1e-8 }
