# ARCH-COMP's AT54, with inputs that are held for 5 s at a time.
sut: { model: ../../models/transmission.yaml }
step: 0.01
duration: 33
generate:
  signals:
    throttle: { shape: hold, every: 5 }
    brake: { shape: hold, every: 5 }
requirements:
  AT54: always[0, 30] ((gear != 4 and eventually[0.001, 0.1] (gear == 4)) -> eventually[0.001, 0.1] always[0, 2.5] (gear == 4))
