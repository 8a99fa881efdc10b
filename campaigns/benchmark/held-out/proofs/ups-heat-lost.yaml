# Two overloads on battery, with a short time on line between them.
format: 1
duration: 18
signals:
  load: 1.5
  mains: { shape: hold, points: [[0, 0.7], [2.5, 1], [5.5, 0.7]] }
