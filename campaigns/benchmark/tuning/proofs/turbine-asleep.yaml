# An early overspeed, and a restart at 55 s.
format: 1
duration: 60
signals:
  load: { shape: hold, points: [[0, 0.3], [6, 0.4]] }
  wind: { shape: hold, points: [[0, 25], [8, 15]] }
actions: [[55, RESTART]]
