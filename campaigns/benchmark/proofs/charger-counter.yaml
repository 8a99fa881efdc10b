# charge left the tolerance at t = 26.3
format: 1
duration: 27
signals:
  current: { shape: linear, points: [[0, 0], [19, 0.8], [20, -0.6], [20.1, 0.3], [21, -0.6], [22, 0.5], [23, -0.6], [23.1, 0.3], [24, -0.6], [25, 0.5], [26, -0.6]] }
