# A washing machine, in minutes. It fills, washes, drains and spins. PAUSE holds the wash until START.
# SHAKE stops a spin to spread the load, and from the second time on the spin is at half speed.
inputs:
  tap: { range: [0.5, 1], nominal: 1 }
states: { water: 0, drum: 0, timer: 0, shakes: 0 }
outputs: [water, drum]
actions: { inputs: [START, PAUSE, SHAKE], outputs: [SPIN, DONE] }
modes:
  idle: { flow: { drum: -2 * drum } }
  fill: { flow: { water: 10 * tap, drum: -2 * drum, timer: 1 } }
  wash: { flow: { drum: 2 * (50 - drum), timer: 1 } }
  paused: { flow: { drum: -2 * drum } }
  spread: { flow: { water: -2 * water, drum: 2 * (90 - drum), timer: 1 } }
  spin: { flow: { water: -2 * water, drum: "2 * (if(shakes >= 2, 600, 1200) - drum)", timer: 1 } }
transitions:
  - { from: idle, to: fill, action: START, reset: { timer: 0, shakes: 0 } }
  - { from: fill, to: wash, guard: timer >= 2, reset: { timer: 0 } }
  - { from: wash, to: paused, action: PAUSE }
  - { from: paused, to: wash, action: START }
  - { from: wash, to: spread, guard: timer >= 10, reset: { timer: 0 } }
  - { from: spread, to: spin, action: SPIN, guard: timer >= 2, reset: { timer: 0 } }
  - { from: spin, to: spread, action: SHAKE, reset: { timer: 0, shakes: shakes + 1 } }
  - { from: spin, to: idle, action: DONE, guard: timer >= 5 }
  # Any other request is taken and has no effect.
  - { action: START }
  - { action: PAUSE }
  - { action: SHAKE }
