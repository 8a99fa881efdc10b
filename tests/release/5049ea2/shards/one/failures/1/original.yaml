# y left the tolerance at t = 0
format: 1
duration: 1
parameters: { gain: 1.402485663664848 }
signals:
  u: { shape: hold, points: [[0, 0.9136066642319063], [0.4, 0.46108817320691575]] }
actions: [[0.4, CLEAR], [0.4, CLEAR], [0.9, CLEAR], [1, CLEAR]]
