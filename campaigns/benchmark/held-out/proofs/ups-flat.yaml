# The mains come back a second before the battery is flat.
format: 1
duration: 36
signals:
  load: 1
  mains: { shape: hold, points: [[0, 0.7], [29, 1]] }
