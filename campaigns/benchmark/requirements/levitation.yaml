# After a step of the reference the magnet must settle in time.
sut: { model: models/levitation.yaml }
step: 0.02
duration: 30
generate:
  signals:
    ref: { shape: hold, min_dwell: 4 }
requirements:
  settles: always[0, 24] eventually[0, 5] always[0, 1] (abs(y - ref) < 0.005 + 0.03 * ref)
