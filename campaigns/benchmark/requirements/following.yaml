# The gap must stay open while the car ahead keeps moving.
sut: { model: models/following.yaml }
step: 0.1
duration: 60
generate:
  assume: always (throttle == 0 or brake == 0)
requirements:
  gap: always (lead > 5 -> gap > 4.5)
