# DOWN was not expected at t = 26
format: 1
duration: 27
signals:
  target: { shape: hold, points: [[0, 40], [15, 24.93]] }
  slope: { shape: hold, points: [[0, -0.05]] }
actions: [[26, BRAKE]]
