# ARCH-COMP's CC3, with held inputs that may change at any time.
sut: { model: ../../models/chasing-cars.yaml }
step: 0.05
duration: 100
generate:
  signals:
    throttle: { shape: hold }
    brake: { shape: hold }
requirements:
  CC3: always[0, 80] ((always[0, 20] (y2 - y1 <= 20)) or (eventually[0, 20] (y5 - y4 >= 40)))
