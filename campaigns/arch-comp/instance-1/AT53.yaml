# ARCH-COMP's AT53, with held inputs that may change at any time.
sut: { model: ../../models/transmission.yaml }
step: 0.01
duration: 33
generate:
  signals:
    throttle: { shape: hold }
    brake: { shape: hold }
requirements:
  AT53: always[0, 30] ((gear != 3 and eventually[0.001, 0.1] (gear == 3)) -> eventually[0.001, 0.1] always[0, 2.5] (gear == 3))
