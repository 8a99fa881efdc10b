# RESET comes 0.1 s after LOCKOUT.
format: 1
duration: 30
signals:
  demand: 1
actions: [[18.1, RESET]]
