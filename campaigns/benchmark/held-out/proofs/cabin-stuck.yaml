# A long dump at 12,000 feet.
format: 1
duration: 45
signals:
  altitude: 12
actions: [[1, DUMP], [35, SEAL]]
