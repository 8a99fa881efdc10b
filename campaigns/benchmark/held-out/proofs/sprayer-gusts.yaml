# Six gusts of 1.5 s.
format: 1
duration: 30
signals:
  speed: 3
  wind: { shape: hold, points: [[0, 8], [1.5, 0], [4, 8], [5.5, 0], [8, 8], [9.5, 0], [12, 8], [13.5, 0], [16, 8], [17.5, 0], [20, 8], [21.5, 0]] }
