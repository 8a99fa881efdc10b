# Two trips, and a third fault that begins just before the shots are given back.
format: 1
duration: 14
signals:
  current: { shape: hold, points: [[0, 4], [2, 0], [8.8, 2.2]] }
