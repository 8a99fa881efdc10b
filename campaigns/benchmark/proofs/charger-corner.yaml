# charge left the tolerance at t = 5.6
format: 1
duration: 5.7
signals:
  current: { shape: hold, points: [[0, -0.9]] }
  ambient: { shape: hold, points: [[0, 40]] }
