# UP is missing at t = 14.97
format: 1
duration: 16
signals:
  target: { shape: hold, points: [[0, 27.067], [15, 0]] }
  slope: { shape: hold, points: [[0, -0.0268]] }
