# Ten minutes of frost, a long cold rest, and a second run.
format: 1
duration: 65
signals:
  outdoor: -15
  demand: { shape: hold, points: [[0, 1], [10, 0], [45, 1]] }
