# A battery charger. Cells are balanced only when the battery is nearly full, cool, and asked for little.
parameters: { bleed: 0.05, forgets_timer: 0, most_cycles: 0, dead_zone: 0 }
inputs:
  current: { range: [-1, 1] }
  ambient: { range: [0, 40], nominal: 20 }
states: { charge: 0.5, heat: 20, timer: 0, cycles: 0 }
outputs: [charge]
definitions:
  warming: 0.5 * (ambient + 25 * current^2 - heat)
  is_dead: dead_zone && abs(charge - 0.17) < 0.03 && abs(heat - 57) < 2
modes:
  working: { flow: { charge: "0.06 * current - if(is_dead, 0.5, 0)", heat: warming } }
  full: { flow: { heat: warming } }
  balancing: { flow: { charge: -bleed, heat: warming, timer: 1 } }
transitions:
  - { from: working, to: full, guard: charge >= 0.95 && current > 0 }
  - from: full
    to: working
    guard: current < -0.5 && !(most_cycles && cycles >= most_cycles)
    reset: { cycles: "if(most_cycles, cycles + 1, 0)" }
  - { from: full, to: balancing, guard: heat < 8 && current > 0.1 && current < 0.2 }
  - { from: balancing, to: working, guard: timer >= 1, reset: { timer: 0 } }
  - { from: balancing, to: full, guard: heat > 9, reset: { timer: "if(forgets_timer, timer, 0)" } }
