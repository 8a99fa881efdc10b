# A car that keeps its distance from the one before it.
parameters: { start: 10 }
inputs: { before: }             # the position of that car
states: { y: start, v: 0 }
outputs: [y]
definitions: { gap: y - before }
modes:
  keeping: { flow: { y: v } }
  chasing: { flow: { y: -v, v: 1 } }
  braking: { flow: { y: -v, v: -v } }
transitions:
  - { from: keeping, to: chasing, guard: gap >= 15 }
  - { from: keeping, to: braking, guard: gap <= 5 }
  - { from: chasing, to: keeping, guard: gap <= 10 }
  - { from: braking, to: chasing, guard: gap >= 20 }
