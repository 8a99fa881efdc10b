# A restart in a storm at low load.
format: 1
duration: 50
signals:
  load: { shape: hold, points: [[0, 0.3], [6, 1], [29, 0.3]] }
  wind: 25
actions: [[30, RESTART]]
