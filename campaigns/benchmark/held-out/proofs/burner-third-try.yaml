# Demand drops for a second during the third try.
format: 1
duration: 34
signals:
  demand: { shape: hold, points: [[0, 1], [17, 0], [18, 1]] }
