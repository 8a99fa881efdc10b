# A second UP near the end of the blanking time.
format: 1
duration: 4
signals:
  force: 120
actions: [[1, UP], [1.25, UP]]
