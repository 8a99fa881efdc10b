# STOP comes 0.05 s after PINCH.
format: 1
duration: 4
signals:
  force: { shape: hold, points: [[0, 0], [2, 120]] }
actions: [[1, UP], [2.05, STOP]]
