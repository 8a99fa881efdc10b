# Demand ends 0.25 minutes after DEFROST.
format: 1
duration: 28
signals:
  outdoor: 0
  demand: { shape: hold, points: [[0, 1], [20.25, 0]] }
