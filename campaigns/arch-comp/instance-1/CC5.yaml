# ARCH-COMP's CC5, with held inputs that may change at any time.
sut: { model: ../../models/chasing-cars.yaml }
step: 0.05
duration: 100
generate:
  signals:
    throttle: { shape: hold }
    brake: { shape: hold }
requirements:
  CC5: always[0, 72] eventually[0, 8] ((always[0, 5] (y2 - y1 >= 9)) -> always[5, 20] (y5 - y4 >= 9))
