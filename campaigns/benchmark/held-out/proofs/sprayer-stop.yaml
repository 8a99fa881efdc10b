# It stops just after DRIFT, and drives on in the wind.
format: 1
duration: 10
signals:
  wind: 8
  speed: { shape: hold, points: [[0, 3], [2.125, 0], [4, 3]] }
