# Six short runs, and a call for a seventh.
format: 1
duration: 52
signals:
  demand: { shape: hold, points: [[0, 1], [3, 0], [7, 1], [10, 0], [14, 1], [17, 0], [21, 1], [24, 0], [28, 1], [31, 0], [35, 1], [38, 0], [42, 1], [45, 0]] }
