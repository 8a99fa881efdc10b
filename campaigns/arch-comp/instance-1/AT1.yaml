# ARCH-COMP's AT1, with held inputs that may change at any time.
sut: { model: ../../models/transmission.yaml }
step: 0.01
duration: 33
generate:
  signals:
    throttle: { shape: hold }
    brake: { shape: hold }
requirements:
  AT1: always[0, 20] (speed < 120)
