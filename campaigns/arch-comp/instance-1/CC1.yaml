# ARCH-COMP's CC1, with held inputs that may change at any time.
sut: { model: ../../models/chasing-cars.yaml }
step: 0.05
duration: 100
generate:
  signals:
    throttle: { shape: hold }
    brake: { shape: hold }
requirements:
  CC1: always[0, 100] (y5 - y4 <= 40)
