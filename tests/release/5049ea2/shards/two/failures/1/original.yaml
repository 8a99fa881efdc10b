# y left the tolerance at t = 0
format: 1
duration: 1
parameters: { gain: 1.851912160844185 }
signals:
  u: { shape: hold, points: [[0, 0.9642204900386102]] }
actions: [[0.1, CLEAR], [0.2, CLEAR], [0.4, CLEAR], [0.6, CLEAR], [0.7, CLEAR], [0.9, CLEAR]]
