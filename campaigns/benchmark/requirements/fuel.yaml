# The mixture must stay near its ideal once the engine has started.
sut: { model: models/fuel.yaml }
step: 0.02
duration: 20
generate:
  signals:
    throttle: { shape: hold, min_dwell: 1 }
    speed: { max_rate: 20 }
requirements:
  mixture: always[3, 20] (abs(error) < 1.15)
