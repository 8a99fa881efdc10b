# pump left the tolerance at t = 1.88
format: 1
duration: 2.1
parameters: { start: 1 }
signals:
  setpoint: { shape: hold, points: [[0, 2]] }
