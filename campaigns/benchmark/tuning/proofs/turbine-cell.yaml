# The wind drops from a storm to a calm.
format: 1
duration: 50
signals:
  load: 0.3
  wind: { shape: hold, points: [[0, 13], [8, 17], [16, 22], [35, 4]] }
