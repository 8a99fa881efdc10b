# charge left the tolerance at t = 12.6
format: 1
duration: 13
signals:
  current: { shape: hold, points: [[0, 0.7], [11, 0.11]] }
  ambient: { shape: hold, points: [[0, 1]] }
