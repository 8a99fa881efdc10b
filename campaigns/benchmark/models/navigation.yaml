# Fehnker and Ivančić's navigation benchmark: a point is steered over a grid of unit cells.
parameters:
  pull: 1.2
  shift: 0
  x0: { range: [0.2, 0.8] }
  y0: { range: [3.2, 3.8] }
  vx0: { range: [-0.4, 0.4] }
  vy0: { range: [-0.4, 0.4] }
states: { x: x0, y: y0, vx: vx0, vy: vy0 }
tables:
  # A row for each column of the map, from the bottom up. Beyond its edge the last cell holds.
  map:
    x: [0, 1, 2, 3]
    y: [0, 1, 2, 3]
    values: [[2, 1, 3, 4], [2, 2, 6, 2], [1, 3, 5, 3], [1, 6, 6, 4]]
definitions:
  heading: map(floor(x - shift), floor(y - shift)) * pi / 4
  ex: vx - sin(heading)
  ey: vy - cos(heading)
outputs: [x, y]
modes:
  moving: { flow: { x: vx, y: vy, vx: -pull * ex + 0.1 * ey, vy: 0.1 * ex - pull * ey } }
