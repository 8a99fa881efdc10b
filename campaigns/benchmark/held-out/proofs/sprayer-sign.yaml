# A gust at full speed with the boom tilted left.
format: 1
duration: 12
signals:
  speed: 5.8
  tilt: -9
  wind: { shape: hold, points: [[0, 0], [6, 8]] }
