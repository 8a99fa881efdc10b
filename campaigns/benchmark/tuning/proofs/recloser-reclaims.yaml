# A light overload trips it about every 8 s.
format: 1
duration: 60
signals:
  current: 1.3
