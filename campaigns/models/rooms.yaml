# Fehnker and Ivančić's room heating, with one part used ten times. Room i has a heater while hi is 1.
parameters:
  start1: { range: [17, 18] }
  start2: { range: [17, 18] }
  start3: { range: [17, 18] }
  start4: { range: [17, 18] }
  start5: { range: [17, 18] }
  start6: { range: [17, 18] }
  start7: { range: [17, 18] }
  start8: { range: [17, 18] }
  start9: { range: [17, 18] }
  start10: { range: [17, 18] }
inputs:
  u: { range: [1, 2] }
states: { h1: 0, h2: 0, h3: 1, h4: 1, h5: 1, h6: 0, h7: 0, h8: 1, h9: 0, h10: 0 }
outputs:
  x1: room1.x
  x2: room2.x
  x3: room3.x
  x4: room4.x
  x5: room5.x
  x6: room6.x
  x7: room7.x
  x8: room8.x
  x9: room9.x
  x10: room10.x
parts:
  room1:
    model: parts/room.yaml
    parameters: { start: start1, power: 7, leak: 0.08 }
    inputs: { heater: h1, exchange: 0.12 * (x2 - x1) + 0.08 * (x3 - x1) + 0.08 * (x10 - x1) }
  room2:
    model: parts/room.yaml
    parameters: { start: start2, power: 6, leak: 0.1 }
    inputs: { heater: h2, exchange: 0.12 * (x1 - x2) + 0.04 * (x3 - x2) + 0.08 * (x4 - x2) + 0.08 * (x9 - x2) }
  room3:
    model: parts/room.yaml
    parameters: { start: start3, power: 5, leak: 0.18 }
    inputs: { heater: h3, exchange: 0.08 * (x1 - x3) + 0.04 * (x2 - x3) + 0.16 * (x4 - x3) }
  room4:
    model: parts/room.yaml
    parameters: { start: start4, power: 6, leak: 0.14 }
    inputs: { heater: h4, exchange: 0.08 * (x2 - x4) + 0.16 * (x3 - x4) + 0.08 * (x6 - x4) }
  room5:
    model: parts/room.yaml
    parameters: { start: start5, power: 6, leak: 0.14 }
    inputs: { heater: h5, exchange: 0.16 * (x6 - x5) }
  room6:
    model: parts/room.yaml
    parameters: { start: start6, power: 5, leak: 0.18 }
    inputs: { heater: h6, exchange: 0.08 * (x4 - x6) + 0.16 * (x5 - x6) + 0.04 * (x7 - x6) + 0.08 * (x8 - x6) }
  room7:
    model: parts/room.yaml
    parameters: { start: start7, power: 7, leak: 0.14 }
    inputs: { heater: h7, exchange: 0.04 * (x6 - x7) + 0.08 * (x8 - x7) }
  room8:
    model: parts/room.yaml
    parameters: { start: start8, power: 6, leak: 0.18 }
    inputs: { heater: h8, exchange: 0.08 * (x6 - x8) + 0.08 * (x7 - x8) + 0.12 * (x9 - x8) + 0.08 * (x10 - x8) }
  room9:
    model: parts/room.yaml
    parameters: { start: start9, power: 6, leak: 0.14 }
    inputs: { heater: h9, exchange: 0.08 * (x2 - x9) + 0.12 * (x8 - x9) + 0.08 * (x10 - x9) }
  room10:
    model: parts/room.yaml
    parameters: { start: start10, power: 8, leak: 0.08 }
    inputs: { heater: h10, exchange: 0.08 * (x1 - x10) + 0.08 * (x8 - x10) + 0.08 * (x9 - x10) }
# A cold room takes the heater of a warmer neighbour.
transitions:
  - { guard: h1 == 0 && h2 == 1 && x1 <= 16 && x2 - x1 >= 1.5, reset: { h1: 1, h2: 0 } }
  - { guard: h1 == 0 && h3 == 1 && x1 <= 16 && x3 - x1 >= 1.5, reset: { h1: 1, h3: 0 } }
  - { guard: h1 == 0 && h10 == 1 && x1 <= 16 && x10 - x1 >= 1.5, reset: { h1: 1, h10: 0 } }
  - { guard: h2 == 0 && h1 == 1 && x2 <= 17 && x1 - x2 >= 1.5, reset: { h2: 1, h1: 0 } }
  - { guard: h2 == 0 && h3 == 1 && x2 <= 17 && x3 - x2 >= 1.5, reset: { h2: 1, h3: 0 } }
  - { guard: h2 == 0 && h4 == 1 && x2 <= 17 && x4 - x2 >= 1.5, reset: { h2: 1, h4: 0 } }
  - { guard: h2 == 0 && h9 == 1 && x2 <= 17 && x9 - x2 >= 1.5, reset: { h2: 1, h9: 0 } }
  - { guard: h3 == 0 && h1 == 1 && x3 <= 17 && x1 - x3 >= 0.5, reset: { h3: 1, h1: 0 } }
  - { guard: h3 == 0 && h2 == 1 && x3 <= 17 && x2 - x3 >= 0.5, reset: { h3: 1, h2: 0 } }
  - { guard: h3 == 0 && h4 == 1 && x3 <= 17 && x4 - x3 >= 0.5, reset: { h3: 1, h4: 0 } }
  - { guard: h4 == 0 && h2 == 1 && x4 <= 16 && x2 - x4 >= 0.5, reset: { h4: 1, h2: 0 } }
  - { guard: h4 == 0 && h3 == 1 && x4 <= 16 && x3 - x4 >= 0.5, reset: { h4: 1, h3: 0 } }
  - { guard: h4 == 0 && h6 == 1 && x4 <= 16 && x6 - x4 >= 0.5, reset: { h4: 1, h6: 0 } }
  - { guard: h5 == 0 && h6 == 1 && x5 <= 15 && x6 - x5 >= 1.5, reset: { h5: 1, h6: 0 } }
  - { guard: h6 == 0 && h4 == 1 && x6 <= 16 && x4 - x6 >= 1.5, reset: { h6: 1, h4: 0 } }
  - { guard: h6 == 0 && h5 == 1 && x6 <= 16 && x5 - x6 >= 1.5, reset: { h6: 1, h5: 0 } }
  - { guard: h6 == 0 && h7 == 1 && x6 <= 16 && x7 - x6 >= 1.5, reset: { h6: 1, h7: 0 } }
  - { guard: h6 == 0 && h8 == 1 && x6 <= 16 && x8 - x6 >= 1.5, reset: { h6: 1, h8: 0 } }
  - { guard: h7 == 0 && h6 == 1 && x7 <= 17 && x6 - x7 >= 0.5, reset: { h7: 1, h6: 0 } }
  - { guard: h7 == 0 && h8 == 1 && x7 <= 17 && x8 - x7 >= 0.5, reset: { h7: 1, h8: 0 } }
  - { guard: h8 == 0 && h6 == 1 && x8 <= 16 && x6 - x8 >= 0.5, reset: { h8: 1, h6: 0 } }
  - { guard: h8 == 0 && h7 == 1 && x8 <= 16 && x7 - x8 >= 0.5, reset: { h8: 1, h7: 0 } }
  - { guard: h8 == 0 && h9 == 1 && x8 <= 16 && x9 - x8 >= 0.5, reset: { h8: 1, h9: 0 } }
  - { guard: h8 == 0 && h10 == 1 && x8 <= 16 && x10 - x8 >= 0.5, reset: { h8: 1, h10: 0 } }
  - { guard: h9 == 0 && h2 == 1 && x9 <= 16 && x2 - x9 >= 1.5, reset: { h9: 1, h2: 0 } }
  - { guard: h9 == 0 && h8 == 1 && x9 <= 16 && x8 - x9 >= 1.5, reset: { h9: 1, h8: 0 } }
  - { guard: h9 == 0 && h10 == 1 && x9 <= 16 && x10 - x9 >= 1.5, reset: { h9: 1, h10: 0 } }
  - { guard: h10 == 0 && h1 == 1 && x10 <= 17 && x1 - x10 >= 1.5, reset: { h10: 1, h1: 0 } }
  - { guard: h10 == 0 && h8 == 1 && x10 <= 17 && x8 - x10 >= 1.5, reset: { h10: 1, h8: 0 } }
  - { guard: h10 == 0 && h9 == 1 && x10 <= 17 && x9 - x10 >= 1.5, reset: { h10: 1, h9: 0 } }
