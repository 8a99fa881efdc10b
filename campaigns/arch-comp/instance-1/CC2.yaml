# ARCH-COMP's CC2, with held inputs that may change at any time.
sut: { model: ../../models/chasing-cars.yaml }
step: 0.05
duration: 100
generate:
  signals:
    throttle: { shape: hold }
    brake: { shape: hold }
requirements:
  CC2: always[0, 70] eventually[0, 30] (y5 - y4 >= 15)
