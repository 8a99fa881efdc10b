# The line blocks 0.8 minutes before the bolus ends.
format: 1
duration: 6
signals:
  pressure: { shape: hold, points: [[0, 0], [2.2, 550]] }
actions: [[1, DEMAND]]
