# The lower tank must not fill while the upper one stays low.
sut: { model: models/cascade.yaml }
step: 0.05
requirements:
  level: (always[0, 40] (upper < 1.5)) -> always[0, 15] (lower < 2.7)
