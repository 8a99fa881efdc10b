# An obstacle at about 380 mm, on a weak battery.
format: 1
duration: 6
signals:
  volts: 9
  force: { shape: hold, points: [[0, 0], [4, 120]] }
actions: [[1, UP]]
