# ARCH-COMP's AT54, with held inputs that may change at any time.
sut: { model: ../../models/transmission.yaml }
step: 0.01
duration: 33
generate:
  signals:
    throttle: { shape: hold }
    brake: { shape: hold }
requirements:
  AT54: always[0, 30] ((gear != 4 and eventually[0.001, 0.1] (gear == 4)) -> eventually[0.001, 0.1] always[0, 2.5] (gear == 4))
