# OPEN is missing at t = 0
format: 1
duration: 0.15
signals:
  pressure: { shape: hold, points: [[0, 73.2]] }
