# ARCH-COMP's CC4, with held inputs that may change at any time.
sut: { model: ../../models/chasing-cars.yaml }
step: 0.05
duration: 100
generate:
  signals:
    throttle: { shape: hold }
    brake: { shape: hold }
requirements:
  CC4: always[0, 65] eventually[0, 30] always[0, 5] (y5 - y4 >= 8)
