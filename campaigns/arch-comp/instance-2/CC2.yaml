# ARCH-COMP's CC2, with inputs that are held for 5 s at a time.
sut: { model: ../../models/chasing-cars.yaml }
step: 0.05
duration: 100
generate:
  signals:
    throttle: { shape: hold, every: 5 }
    brake: { shape: hold, every: 5 }
requirements:
  CC2: always[0, 70] eventually[0, 30] (y5 - y4 >= 15)
