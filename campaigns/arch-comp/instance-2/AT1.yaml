# ARCH-COMP's AT1, with inputs that are held for 5 s at a time.
sut: { model: ../../models/transmission.yaml }
step: 0.01
duration: 33
generate:
  signals:
    throttle: { shape: hold, every: 5 }
    brake: { shape: hold, every: 5 }
requirements:
  AT1: always[0, 20] (speed < 120)
