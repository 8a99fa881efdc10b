# ARCH-COMP's AT6b, with inputs that are held for 5 s at a time.
sut: { model: ../../models/transmission.yaml }
step: 0.01
duration: 33
generate:
  signals:
    throttle: { shape: hold, every: 5 }
    brake: { shape: hold, every: 5 }
requirements:
  AT6b: (always[0, 30] (RPM < 3000)) -> always[0, 8] (speed < 50)
