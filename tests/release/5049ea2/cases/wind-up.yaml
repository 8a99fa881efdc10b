format: 1
duration: 30
parameters: { start: 0.2 }
signals:
  setpoint: { shape: hold, points: [[0, 2], [15, 0.5]] }
  demand: 1
