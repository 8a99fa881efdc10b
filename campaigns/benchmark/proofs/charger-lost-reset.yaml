# charge left the tolerance at t = 13.8
format: 1
duration: 14
signals:
  current: { shape: hold, points: [[0, 0.94], [6.7, 0.3], [10, 0.16]] }
  ambient: { shape: hold, points: [[0, 0.2], [11, 20], [12, 3]] }
