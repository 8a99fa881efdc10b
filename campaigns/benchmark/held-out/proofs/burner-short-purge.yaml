# The flame is lost five times.
format: 1
duration: 58
signals:
  demand: 1
  flame: { shape: hold, points: [[0, 1], [10, 0], [11, 1], [20, 0], [21, 1], [30, 0], [31, 1], [40, 0], [41, 1], [50, 0], [51, 1]] }
