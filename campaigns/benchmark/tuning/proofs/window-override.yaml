# Seven tries against an obstacle.
format: 1
duration: 18
signals:
  force: 120
actions: [[1, UP], [3, UP], [5, UP], [7, UP], [9, UP], [11, UP], [13, UP]]
