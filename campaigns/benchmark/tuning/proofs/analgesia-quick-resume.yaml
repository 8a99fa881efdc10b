# A brief occlusion in a lockout, then a request.
format: 1
duration: 12
parameters: { lockout: 10 }
signals:
  pressure: { shape: hold, points: [[0, 0], [4, 550], [5.3, 0]] }
actions: [[1, DEMAND], [5.6, RESUME], [7, DEMAND]]
