# Glucose must not fall too low, unless it has been very high.
sut: { model: models/insulin.yaml }
step: 1
duration: 480
requirements:
  low: (always (glucose < 200)) -> always (glucose > 34)
