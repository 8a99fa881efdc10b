# Fehnker and Ivančić's room heating, with ten rooms and four heaters. Room i has the temperature xi,
# a heater while hi is 1, and a relay ri.
parameters:
  get5: 15
  dif7: 0.5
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
states:
  x1: start1
  x2: start2
  x3: start3
  x4: start4
  x5: start5
  x6: start6
  x7: start7
  x8: start8
  x9: start9
  x10: start10
  h1: 0
  h2: 0
  h3: 1
  h4: 1
  h5: 1
  h6: 0
  h7: 0
  h8: 1
  h9: 0
  h10: 0
  r1: 1
  r2: 1
  r3: 1
  r4: 1
  r5: 1
  r6: 1
  r7: 1
  r8: 1
  r9: 1
  r10: 1
outputs: [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10]
modes:
  heating:
    flow:
      x1: 7 * h1 * r1 + 0.08 * (u - x1) + 0.12 * (x2 - x1) + 0.08 * (x3 - x1) + 0.08 * (x10 - x1)
      x2: 6 * h2 * r2 + 0.1 * (u - x2) + 0.12 * (x1 - x2) + 0.04 * (x3 - x2) + 0.08 * (x4 - x2) + 0.08 * (x9 - x2)
      x3: 5 * h3 * r3 + 0.18 * (u - x3) + 0.08 * (x1 - x3) + 0.04 * (x2 - x3) + 0.16 * (x4 - x3)
      x4: 6 * h4 * r4 + 0.14 * (u - x4) + 0.08 * (x2 - x4) + 0.16 * (x3 - x4) + 0.08 * (x6 - x4)
      x5: 6 * h5 * r5 + 0.14 * (u - x5) + 0.16 * (x6 - x5)
      x6: 5 * h6 * r6 + 0.18 * (u - x6) + 0.08 * (x4 - x6) + 0.16 * (x5 - x6) + 0.04 * (x7 - x6) + 0.08 * (x8 - x6)
      x7: 7 * h7 * r7 + 0.14 * (u - x7) + 0.04 * (x6 - x7) + 0.08 * (x8 - x7)
      x8: 6 * h8 * r8 + 0.18 * (u - x8) + 0.08 * (x6 - x8) + 0.08 * (x7 - x8) + 0.12 * (x9 - x8) + 0.08 * (x10 - x8)
      x9: 6 * h9 * r9 + 0.14 * (u - x9) + 0.08 * (x2 - x9) + 0.12 * (x8 - x9) + 0.08 * (x10 - x9)
      x10: 8 * h10 * r10 + 0.08 * (u - x10) + 0.08 * (x1 - x10) + 0.08 * (x8 - x10) + 0.08 * (x9 - x10)
transitions:
  - { guard: r1 == 0 && x1 <= 20, reset: { r1: 1 } }
  - { guard: r1 == 1 && x1 >= 23, reset: { r1: 0 } }
  - { guard: r2 == 0 && x2 <= 20, reset: { r2: 1 } }
  - { guard: r2 == 1 && x2 >= 23, reset: { r2: 0 } }
  - { guard: r3 == 0 && x3 <= 20, reset: { r3: 1 } }
  - { guard: r3 == 1 && x3 >= 23, reset: { r3: 0 } }
  - { guard: r4 == 0 && x4 <= 20, reset: { r4: 1 } }
  - { guard: r4 == 1 && x4 >= 23, reset: { r4: 0 } }
  - { guard: r5 == 0 && x5 <= 20, reset: { r5: 1 } }
  - { guard: r5 == 1 && x5 >= 23, reset: { r5: 0 } }
  - { guard: r6 == 0 && x6 <= 20, reset: { r6: 1 } }
  - { guard: r6 == 1 && x6 >= 23, reset: { r6: 0 } }
  - { guard: r7 == 0 && x7 <= 20, reset: { r7: 1 } }
  - { guard: r7 == 1 && x7 >= 23, reset: { r7: 0 } }
  - { guard: r8 == 0 && x8 <= 20, reset: { r8: 1 } }
  - { guard: r8 == 1 && x8 >= 23, reset: { r8: 0 } }
  - { guard: r9 == 0 && x9 <= 20, reset: { r9: 1 } }
  - { guard: r9 == 1 && x9 >= 23, reset: { r9: 0 } }
  - { guard: r10 == 0 && x10 <= 20, reset: { r10: 1 } }
  - { guard: r10 == 1 && x10 >= 23, reset: { r10: 0 } }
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
  - { guard: h5 == 0 && h6 == 1 && x5 <= get5 && x6 - x5 >= 1.5, reset: { h5: 1, h6: 0 } }
  - { guard: h6 == 0 && h4 == 1 && x6 <= 16 && x4 - x6 >= 1.5, reset: { h6: 1, h4: 0 } }
  - { guard: h6 == 0 && h5 == 1 && x6 <= 16 && x5 - x6 >= 1.5, reset: { h6: 1, h5: 0 } }
  - { guard: h6 == 0 && h7 == 1 && x6 <= 16 && x7 - x6 >= 1.5, reset: { h6: 1, h7: 0 } }
  - { guard: h6 == 0 && h8 == 1 && x6 <= 16 && x8 - x6 >= 1.5, reset: { h6: 1, h8: 0 } }
  - { guard: h7 == 0 && h6 == 1 && x7 <= 17 && x6 - x7 >= dif7, reset: { h7: 1, h6: 0 } }
  - { guard: h7 == 0 && h8 == 1 && x7 <= 17 && x8 - x7 >= dif7, reset: { h7: 1, h8: 0 } }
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
