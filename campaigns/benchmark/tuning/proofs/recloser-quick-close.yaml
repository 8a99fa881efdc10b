# CLOSE comes 0.1 s after LOCKOUT, onto the fault.
format: 1
duration: 9
signals:
  current: 4
actions: [[5.1, CLOSE]]
