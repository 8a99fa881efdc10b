# ARCH-COMP's AT6c, with held inputs that may change at any time.
sut: { model: ../../models/transmission.yaml }
step: 0.01
duration: 33
generate:
  signals:
    throttle: { shape: hold }
    brake: { shape: hold }
requirements:
  AT6c: (always[0, 30] (RPM < 3000)) -> always[0, 20] (speed < 65)
