# CLOSE was not expected at t = 0.05
format: 1
duration: 0.2
signals:
  pressure: { shape: hold, points: [[0, 80], [0.05, 41.001]] }
