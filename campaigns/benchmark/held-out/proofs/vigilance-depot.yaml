# An early penalty, a long stand, and full power downhill.
format: 1
duration: 100
signals:
  handle: { shape: hold, points: [[0, 0], [60, 1]] }
  grade: { shape: hold, points: [[0, 0], [60, -0.2]] }
actions: [[66, RELEASE], [76, ACK], [86, ACK], [96, ACK]]
