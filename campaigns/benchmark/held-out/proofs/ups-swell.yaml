# A swell of 0.3 s comes 0.1 s after LINE.
format: 1
duration: 8
signals:
  mains: { shape: hold, points: [[0, 1], [1, 0.7], [2, 1], [4.1, 1.2], [4.4, 1]] }
