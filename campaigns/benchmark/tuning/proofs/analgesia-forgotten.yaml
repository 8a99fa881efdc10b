# A bolus is interrupted halfway, and resumed 48 minutes later.
format: 1
duration: 54
signals:
  pressure: { shape: hold, points: [[0, 0], [1, 550], [10, 0]] }
actions: [[1, DEMAND], [50, RESUME]]
