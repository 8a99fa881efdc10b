format: 1
duration: 2
signals:
  u: { shape: hold, points: [[0, 0.5], [1.5, 1]] }
  v: { shape: linear, points: [[0, 0], [1, 1]] }
  w: { shape: smooth, points: [[0, 0], [1, 1]] }
  on: 1
actions: [[1, BACK]]
