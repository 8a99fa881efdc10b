# TRIP was not expected at t = 1.485
format: 1
duration: 1.6
signals:
  load: { shape: hold, points: [[0, 0.9], [1.5, 0]] }
